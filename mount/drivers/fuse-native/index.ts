/** Mounts through libfuse 2, by way of the fuse-native addon. libfuse names each file by its path. */
import { posix } from 'node:path'
import { hasSlowDriveAt } from '../../../src/host/drives.js'
import { toHostPath } from '../../../src/host/host-path.js'
import { RetroError } from '../../../src/io/errors.js'
import { times } from '../../../src/io/numbers.js'
import { andThen } from '../../../src/io/tasks.js'
import { asFile } from '../../../src/vfs/tree.js'
import { findFusermount } from '../../system/fuse-support.js'
import { optimiseFor } from '../../system/v8-flags.js'
import {
  type Driver,
  FOR_EVER_SECONDS,
  kernelOptions,
  type MountRequest,
  SHORT_SECONDS,
} from '../driver.js'
import { FileReader } from '../file-reader.js'
import { blocksOf, rowAt } from '../stat.js'
import { loadAddon, mountWith, type Operations } from './addon.js'
import { UnmountWatch } from './unmount-watch.js'

/**
 * libfuse ends each idle thread past ten, and the addon leaks for each that ends, so reads ahead
 * get fewer than that. With a drive that may stall they need more, or its readers would take all.
 */
const READS_AHEAD = { usual: 4, withSlowDrive: 128 }

/** What libfuse keeps for each name that the kernel remembers. */
const BYTES_PER_NAME = 160

function optionsFor(request: MountRequest): string[] {
  const { tree, source, options } = request
  // A link may lead to any drive.
  const mayStall =
    source !== undefined && hasSlowDriveAt(tree.followsLinks ? '/' : toHostPath(source))
  const readsAhead = mayStall ? READS_AHEAD.withSlowDrive : READS_AHEAD.usual
  return [
    ...kernelOptions(request),
    'kernel_cache',
    'use_ino',
    `attr_timeout=${tree.watcher.mode ? SHORT_SECONDS : FOR_EVER_SECONDS}`,
    ...['entry', 'negative'].map(kind => `${kind}_timeout=${FOR_EVER_SECONDS}`),
    ...['max_background', 'congestion_threshold'].map(name => `${name}=${readsAhead}`),
    ...options,
  ]
}

function operationsFor(request: MountRequest, unmountWatch: UnmountWatch): Operations {
  const { tree } = request
  const reader = new FileReader()
  return {
    needsOpens: request.options.includes('allow_root'),
    blocks: () => blocksOf(request),
    stat(path) {
      if (path === '/') unmountWatch.noteRootAsked()
      // Where the kernel keeps every answer, it asks only for names that are new to libfuse.
      if (!tree.watcher.mode) tree.services.cache.shrinkBy(BYTES_PER_NAME)
      return tree.resolve(path)
    },
    async list(path) {
      const directory = await tree.findDirectory(path)
      const dots = [directory, await tree.find(posix.dirname(path))]
      const listing = await directory.list()
      return times(2 + listing.nodes.length + listing.unknown.length, offset =>
        rowAt(listing, dots, offset)!,
      )
    },
    async readLink(path) {
      const node = await tree.find(path)
      if (node.type !== 'link') throw new RetroError('EINVAL', `${path}: not a link`)
      return node.target
    },
    read: (path, target, offset) =>
      andThen(tree.resolve(path), node => {
        optimiseFor(node.identity.madeFrom === undefined ? 'raw' : 'decoded')
        return reader.read(asFile(node, path), target, offset)
      }),
  }
}

export function fuseNativeDriver(): Driver {
  // libfuse 2 knows the helper by this name alone.
  findFusermount(['fusermount'])
  const addon = loadAddon()
  return {
    async mount(request) {
      const unmountWatch = new UnmountWatch(request.path, !request.tree.watcher.mode)
      await mountWith(
        addon,
        request.path,
        optionsFor(request),
        operationsFor(request, unmountWatch),
      )
      return unmountWatch.prepare()
    },
  }
}
