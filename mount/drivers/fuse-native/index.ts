/** Mounts through libfuse 2, by way of the fuse-native addon. */
import { hasSlowDriveAt } from '../../../src/io/drives.js'
import type { TreeNode } from '../../../src/tree/nodes.js'
import { findFusermount } from '../../daemon/system.js'
import type { Answer } from '../answers.js'
import {
  type Driver,
  FOR_EVER_SECONDS,
  kernelOptions,
  type MountRequest,
  SHORT_SECONDS,
} from '../driver.js'
import { loadAddon, mountWith } from './addon.js'
import { Ending } from './ending.js'
import { operationsOn } from './operations.js'

/**
 * libfuse ends each idle thread past ten, and the addon leaks for each that ends, so reads ahead
 * get fewer than that. With a drive that may stall they need more, or its readers would take all.
 */
const READS_AHEAD = { usual: 4, withSlowDrive: 128 }

/** What libfuse keeps for each name that the kernel remembers. */
const BYTES_PER_NAME = 160

function optionsFor(request: MountRequest): string[] {
  const { source, following, options } = request
  const readsAhead =
    source !== undefined && hasSlowDriveAt(source) ? READS_AHEAD.withSlowDrive : READS_AHEAD.usual
  return [
    ...kernelOptions(request),
    'kernel_cache',
    'use_ino',
    `attr_timeout=${following ? SHORT_SECONDS : FOR_EVER_SECONDS}`,
    ...['entry', 'negative'].map(kind => `${kind}_timeout=${FOR_EVER_SECONDS}`),
    ...['max_background', 'congestion_threshold'].map(name => `${name}=${readsAhead}`),
    ...options,
  ]
}

export function fuseNativeDriver(): Driver {
  // libfuse 2 knows the helper by this name alone.
  findFusermount(['fusermount'])
  const addon = loadAddon()
  return {
    async mount(request) {
      const operations = operationsOn(request)
      const ending = new Ending(request.path, !request.following)
      function stat(path: string): Answer<TreeNode> {
        if (path === '/') ending.noteRootAsked()
        // Where the kernel keeps every answer, it asks only for names that are new to libfuse.
        if (!request.following) request.tree.cache.yieldRoom(BYTES_PER_NAME)
        return operations.stat(path)
      }
      await mountWith(addon, request.path, optionsFor(request), { ...operations, stat })
      return ending.prepare()
    },
  }
}
