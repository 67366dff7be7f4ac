/** Videos whose every frame is painted over the one before. */
import { located } from '../../io/errors.js'
import type { Slots, Store } from '../../io/store.js'
import { yieldToLoop } from '../../io/tasks.js'
import { tracer } from '../../io/trace.js'
import { ALL_BLACK } from '../../media/palette.js'
import type { Raster } from '../../media/values.js'

const trace = tracer('decode')

const CHECKPOINT_INTERVAL = 32
/** The kernel reads ahead out of order, so a few frames back must be at hand too. */
const RECENT_FRAMES = 4
const PALETTE_BYTES = 1024

export interface Reel {
  width: number
  height: number
  /** Turns frame `index - 1` into frame `index`. It may replace the palette, but not change it. */
  advance(screen: Raster, index: number): Promise<void>
}

interface Shown {
  index: number
  raster: Raster
}

export function blankScreen({ width, height }: Reel): Raster {
  return { pixels: new Uint8Array(width * height), palette: ALL_BLACK }
}

export function copyOf({ pixels, palette }: Raster): Raster {
  return { pixels: pixels.slice(), palette }
}

export async function play(reel: Reel, screen: Raster, index: number): Promise<void> {
  try {
    await reel.advance(screen, index)
  } catch (error) {
    throw located(`frame ${index}`, error)
  }
  await yieldToLoop()
}

/** Any frame of a reel. Seeks start from a frame that the cache has kept. */
export class Player {
  private readonly checkpoints: Slots<Shown>
  private readonly recent: Slots<Shown>
  /** One seek at a time, so that each can start where the one before has ended. */
  private queue: Promise<unknown> = Promise.resolve()

  constructor(
    private readonly reel: Reel,
    store: Store,
  ) {
    const bytesEach = (): number => reel.width * reel.height + PALETTE_BYTES
    this.checkpoints = store.slots(bytesEach)
    this.recent = store.slots(bytesEach)
  }

  frame(index: number): Promise<Raster> {
    const raster = this.queue.then(() => this.seek(index))
    // The queue must not keep the frame alive, for the cache would not count it.
    this.queue = raster.then(
      () => {},
      () => {},
    )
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
    const first = (kept?.index ?? -1) + 1
    trace('playing frames %d to %d', first, index)
    const screen = kept ? copyOf(kept.raster) : blankScreen(this.reel)
    for (let at = first; at <= index; at++) {
      await play(this.reel, screen, at)
      if (at % CHECKPOINT_INTERVAL === 0) {
        this.checkpoints.set(at, { index: at, raster: copyOf(screen) })
      }
    }
    this.recent.set(index % RECENT_FRAMES, { index, raster: screen })
    return screen
  }
}
