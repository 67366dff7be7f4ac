import { located } from '../../../io/errors.js'
import { checkLimit } from '../../../io/limits.js'
import { type ByteSource, readRange } from '../../../io/source.js'
import type { Shelf, Store } from '../../../io/store.js'
import { breathe } from '../../../io/tasks.js'
import { tracer } from '../../../io/trace.js'
import type { Raster } from '../../../media/values.js'
import type { Clip } from './blocks.js'
import { Screen } from './screen.js'

const trace = tracer('decode')

const CHECKPOINT_INTERVAL = 32
/** The kernel reads ahead out of order, so a few frames back must be at hand too. */
const RECENT_FRAMES = 4
const PALETTE_BYTES = 1024

interface Shown {
  index: number
  raster: Raster
}

/** Any frame of a clip. Each depends on all before it, so seeks start from a kept one. */
export class Player {
  private readonly checkpoints: Shelf<Shown>
  private readonly recent: Shelf<Shown>
  /** One seek at a time, so that each can start where the one before has ended. */
  private queue: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly source: ByteSource,
    private readonly clip: Clip,
    store: Store,
  ) {
    const bytesEach = clip.width * clip.height + PALETTE_BYTES
    this.checkpoints = store.shelf(bytesEach)
    this.recent = store.shelf(bytesEach)
  }

  frame(index: number): Promise<Raster> {
    const raster = this.queue.then(() => this.seek(index))
    this.queue = raster.catch(() => {})
    return raster
  }

  private latestKept(index: number): Shown | undefined {
    let best: Shown | undefined
    for (let slot = 0; slot < RECENT_FRAMES; slot++) {
      const shown = this.recent.get(slot)
      if (shown && shown.index <= index && shown.index > (best?.index ?? -1)) best = shown
    }
    for (
      let at = index - (index % CHECKPOINT_INTERVAL);
      at > (best?.index ?? -1);
      at -= CHECKPOINT_INTERVAL
    ) {
      best = this.checkpoints.get(at) ?? best
    }
    return best
  }

  private async seek(index: number): Promise<Raster> {
    const kept = this.latestKept(index)
    if (kept?.index === index) return kept.raster
    const { width, height } = this.clip
    const first = (kept?.index ?? -1) + 1
    trace('playing frames %d to %d', first, index)
    const screen = new Screen(width, height, kept?.raster)
    for (let at = first; at <= index; at++) {
      await this.advance(screen, at)
      if (at % CHECKPOINT_INTERVAL === 0) {
        this.checkpoints.set(at, { index: at, raster: new Screen(width, height, screen) })
      }
      await breathe()
    }
    this.recent.set(index % RECENT_FRAMES, { index, raster: screen })
    return screen
  }

  private async advance(screen: Screen, index: number): Promise<void> {
    const { pictureBlocks, frameEnds } = this.clip
    try {
      for (const { id, offset, size } of pictureBlocks.slice(
        frameEnds[index - 1] ?? 0,
        frameEnds[index],
      )) {
        checkLimit('unpackedBytes', size)
        screen.apply(id, await readRange(this.source, offset, size))
      }
    } catch (error) {
      throw located(`frame ${index}`, error)
    }
  }
}
