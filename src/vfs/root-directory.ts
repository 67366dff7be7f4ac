import { resolve } from 'node:path'
import type { FormatChoice } from '../detect/recognise.js'
import { type Reporter, ScopedLog } from '../diagnostics/log.js'
import { folderOf } from '../formats/common/folder.js'
import type { Entry, FolderEntry } from '../formats/format.js'
import { isMissing, statsOf } from '../host/calls.js'
import { hostFolderOf } from '../host/host-folder.js'
import type { Host } from '../host/host.js'
import { attributesOnDisk } from '../host/permissions.js'
import { asRetroError, isTransient, located, RetroError } from '../io/errors.js'
import type { MaybePromise } from '../io/tasks.js'
import { Generation } from '../watch/generation.js'
import type { DirectoryNode } from './nodes.js'
import { findSource, type Root, RootOpener, type Source, unreadableSource } from './open-root.js'
import type { Services } from './services.js'
import { descend, splitSource } from './subpath.js'

export interface RootRequest {
  /** A path, which may go on into an archive, or a folder that exists only in memory. */
  source: string | FolderEntry
  choice: FormatChoice
  report: Reporter
  host: Host
  services: Services
}

/** Keeps the top of a tree. Where the source is watched, it is opened again when it has changed. */
export class RootDirectory {
  /** The tree's root, after another look at the source if one is due. */
  readonly current: () => MaybePromise<DirectoryNode>
  /** The path of that root within the file or folder that was opened. */
  prefix = ''
  /** The root as it was last seen. */
  directory!: DirectoryNode
  opened!: Root
  private generation: Generation
  private source: Source | undefined
  /** The state of the source that `opened` was made from. */
  private openedFrom: Entry | undefined

  private constructor(
    private readonly request: RootRequest,
    private readonly log: ScopedLog,
    /** The names by which the user's path goes on inside the source. */
    private readonly inner: readonly string[],
  ) {
    const { services, host, source } = request
    this.generation = new Generation(services.cache, host.watcher)
    // The path is made absolute now, since a daemon leaves its working directory.
    const path = typeof source === 'string' && host.watcher.mode && resolve(log.archive)
    this.current = path ? host.watcher.oncePerRound(() => this.refresh(path)) : () => this.directory
  }

  static async open(request: RootRequest): Promise<RootDirectory> {
    const { source, report } = request
    const isPath = typeof source === 'string'
    const { outer, inner } = isPath ? await splitSource(source) : { outer: source.name, inner: [] }
    const root = new RootDirectory(request, new ScopedLog(report, outer), inner)
    try {
      root.opened = isPath ? await root.openPath(outer) : root.opener().ofFolder(source)
    } catch (error) {
      throw located(outer, error)
    }
    const found = await descend(root.opened.directory, inner)
    if (!found) {
      const hint = 'check the path, which --list shows inside an archive'
      throw new RetroError(
        'ESOURCE',
        `${source as string}: cannot be read: no such file or directory; ${hint}`,
      )
    }
    return Object.assign(root, found)
  }

  private opener(): RootOpener {
    return new RootOpener(this.request.services, this.log, this.generation)
  }

  private async openPath(path: string): Promise<Root> {
    const { host, choice } = this.request
    const source = await findSource(path, host).catch((error: unknown) =>
      Promise.reject(unreadableSource(error)),
    )
    this.source = source
    this.openedFrom = source.name.entry
    return this.opener().ofSource(source, choice)
  }

  /** Gives nothing if the source has gone. Where only permissions are followed, it stays the same file. */
  private async findAgain(path: string): Promise<Source | undefined> {
    const { source, request } = this
    if (request.host.watcher.mode === 'permissions') {
      await source!.folder.entry(source!.name)
      return source
    }
    return findSource(path, request.host, source).catch((error: unknown) => {
      if (isMissing(error) || !isTransient(asRetroError(error))) return undefined
      throw this.log.logged(error)
    })
  }

  private async refresh(path: string): Promise<DirectoryNode> {
    await this.follow(await this.findAgain(path))
    this.directory =
      (await descend(this.opened.directory, this.inner))?.directory ?? this.empty().directory
    return this.directory
  }

  private async follow(source: Source | undefined): Promise<void> {
    const { directory, folder } = this.opened
    const entry = source?.name.entry
    if (folder && folder === hostFolderOf(entry)) directory.identity.attributes = entry!.attributes!
    else if (folder && folder === source?.folder) {
      directory.identity.attributes = attributesOnDisk(await statsOf(folder.path))
    } else if (entry !== this.openedFrom || (await this.generation.isOutdated())) {
      this.openedFrom = undefined
      this.generation.store.clear()
      this.generation = this.generation.another()
      this.opened = this.empty()
      // A source that is gone or half written shows nothing, until it changes again.
      const opening = source && this.opener().ofSource(source, this.request.choice)
      this.opened = (await opening?.catch((error: unknown) => this.log.fault(error))) ?? this.opened
      this.openedFrom = entry
    }
    this.source = source ?? this.source
  }

  private empty(): Root {
    const { attributes } = this.opened.directory.identity
    return this.opener().ofFolder({ ...folderOf('', []), attributes })
  }
}
