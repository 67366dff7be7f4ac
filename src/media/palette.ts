import { perKey } from '../io/memo.js'
import { times } from '../io/numbers.js'

export type Rgb = readonly [number, number, number]

export interface Palette {
  /** 256 entries of red, green, blue and alpha. They are never changed. */
  rgba: Uint8Array
  /** Where a palette that is not the picture's own came from. */
  origin?: string
}

/** Reads 8-bit colours that lie `stride` bytes apart. Entries past their end are black. */
export function paletteFromBytes(bytes: ArrayLike<number>, stride: 3 | 4): Palette {
  const rgba = new Uint8Array(1024)
  for (let to = 0, from = 0; to < rgba.length; to += 4, from += stride) {
    rgba[to + 3] = 255
    if (from + 3 > bytes.length) continue
    for (let channel = 0; channel < 3; channel++) rgba[to + channel] = bytes[from + channel]!
  }
  return { rgba }
}

export function paletteOf(count: number, colourOf: (index: number) => Rgb): Palette {
  return paletteFromBytes(times(count, colourOf).flat(), 3)
}

export const ALL_BLACK = paletteFromBytes([], 3)

/** Reads words of the form 0x0RGB, whose channels run from 0 to `brightest`. */
export function paletteFromWords(words: readonly number[], brightest: 7 | 15): Palette {
  const level = (channel: number): number => Math.floor(((channel & brightest) * 255) / brightest)
  return paletteOf(words.length, index => {
    const word = words[index]!
    return [level(word >> 8), level(word >> 4), level(word)]
  })
}

export function greyRamp(count: number): Palette {
  const ramp = paletteOf(count, index => {
    const level = Math.round((index * 255) / (count - 1))
    return [level, level, level]
  })
  return { ...ramp, origin: 'grey ramp, for want of a palette' }
}

/** Stretches a VGA level of 0 to 63 over 0 to 255. */
export function widen6Bits(level: number): number {
  return ((level & 63) << 2) | ((level & 63) >> 4)
}

export function withEntry(palette: Palette, index: number, rgba: readonly number[]): Palette {
  const changed = { ...palette, rgba: palette.rgba.slice() }
  changed.rgba.set(rgba, index * 4)
  return changed
}

export function colourAt({ rgba }: Palette, index: number): Rgb {
  return [rgba[index * 4]!, rgba[index * 4 + 1]!, rgba[index * 4 + 2]!]
}

const transparentForms = perKey<Palette, [], Palette[]>(() => [])

/** The same object each time, so that the encoders can share their work on it. */
export function withTransparent(palette: Palette, index: number): Palette {
  const forms = transparentForms(palette)
  forms[index] ??= withEntry(palette, index, [...colourAt(palette, index), 0])
  return forms[index]
}

/** With `index` as its only transparent entry. */
export function withSoleTransparent(palette: Palette, index: number): Palette {
  const own = transparentIndex(palette)
  if (own === index) return palette
  return withTransparent(
    own < 0 ? palette : withEntry(palette, own, [...colourAt(palette, own), 255]),
    index,
  )
}

/** The index of the fully transparent entry, or -1. */
export function transparentIndex({ rgba }: Palette): number {
  for (let index = 0; index < 256; index++) if (rgba[index * 4 + 3] === 0) return index
  return -1
}

/** The first `count` entries, keeping `width` channels from channel `first` on. */
export function channelsOf({ rgba }: Palette, count: number, first: number, width: number): Buffer {
  const bytes = Buffer.allocUnsafe(count * width)
  for (let index = 0, at = 0; index < count; index++) {
    for (let channel = first; channel < first + width; channel++) {
      bytes[at++] = rgba[index * 4 + channel]!
    }
  }
  return bytes
}
