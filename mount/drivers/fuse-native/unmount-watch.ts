/** Nothing tells JavaScript of an unmount, but inotify does, and libfuse then closes the device. */
import { once } from 'node:events'
import { constants, type FSWatcher, readdirSync, readlinkSync, watch } from 'node:fs'
import { access } from 'node:fs/promises'
import { setTimeout } from 'node:timers/promises'
import { FUSE_DEVICE } from '../../system/fuse-support.js'
import { mountAt, OUR_TYPE } from '../../system/mount-table.js'
import { SHORT_SECONDS } from '../driver.js'

const POLL_MS = { afterSign: 5, withoutInotify: 1000 }
const POLLS_AFTER_SIGN = 200

export class UnmountWatch {
  private rootAskedAt = -Infinity

  /** With `keepsAnswers`, the kernel asks for the root's attributes only once. */
  constructor(
    private readonly path: string,
    private readonly keepsAnswers: boolean,
  ) {}

  noteRootAsked(): void {
    this.rootAskedAt = performance.now()
  }

  /** It settles before the daemon may exit, which would wait for the very call that it has to answer. */
  async prepare(): Promise<{ ended: Promise<void> }> {
    const names = readdirSync('/proc/self/fd').filter(name => linkOf(name) === FUSE_DEVICE)
    const isMounted = (): boolean => names.some(name => linkOf(name) === FUSE_DEVICE)
    const watcher = await this.watcher(isMounted).catch(() => undefined)
    return { ended: this.wait(watcher, isMounted) }
  }

  private async wait(watcher: FSWatcher | undefined, isMounted: () => boolean): Promise<void> {
    if (watcher) await once(watcher, 'change').catch(() => {})
    watcher?.close()
    for (let polls = 0; isMounted(); polls++) {
      await setTimeout(polls < POLLS_AFTER_SIGN ? POLL_MS.afterSign : POLL_MS.withoutInotify)
    }
  }

  /**
   * Setting a watch checks the root's permissions, on the very thread that would have to answer.
   * So it is set only while the kernel is sure to have them at hand.
   */
  private async watcher(isMounted: () => boolean): Promise<FSWatcher | undefined> {
    for (let tries = 0; isMounted() && tries < 20; tries++, await setTimeout(100)) {
      await access(this.path, constants.R_OK)
      if (!this.keepsAnswers && performance.now() - this.rootAskedAt > (SHORT_SECONDS * 1000) / 4) {
        continue
      }
      return mountAt(this.path)?.type === OUR_TYPE ? watch(this.path) : undefined
    }
    return undefined
  }
}

/** Asked instead of `fstat`, which a file on a stalled drive would not answer. */
function linkOf(descriptor: string): string | undefined {
  try {
    return readlinkSync(`/proc/self/fd/${descriptor}`)
  } catch {
    return undefined
  }
}
