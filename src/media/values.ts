/**
 * What formats decode to. Each value tells its size at once and does its work only when asked.
 * The other files of this folder encode these values as PNG, GIF, WAV, AVI and MIDI.
 */
import type { ByteSource } from '../io/source.js'
import type { Palette } from './palette.js'

export interface Raster {
  /** One palette index for each pixel, from the top left. It may be shared, and is never changed. */
  pixels: Uint8Array
  palette: Palette
}

export interface Image {
  kind: 'image'
  width: number
  height: number
  /** Every pixel's index is below this power of two. */
  colours: number
  transparent?: boolean
  /** The entry has no palette of its own, so the one drawn with tells its origin. */
  guessed?: boolean
  draw(): Promise<Raster>
}

export interface Frame {
  image: Image
  seconds: number
}

/** Frames smaller than the largest stand at its bottom left. */
export interface Animation {
  kind: 'animation'
  frames: readonly Frame[]
}

export interface Sound {
  kind: 'sound'
  rate: number
  bits: 8 | 16
  /** One if not given. */
  channels?: 1 | 2
  /** Unsigned bytes or signed little-endian words, left before right. */
  samples: ByteSource
  comment?: string
}

export interface Video {
  kind: 'video'
  width: number
  height: number
  /** A pixel's width and height. */
  pixelShape: readonly [number, number]
  /** How long a frame shows, as a fraction of whole numbers. */
  frameSeconds: readonly [numerator: number, denominator: number]
  frameCount: number
  sound?: Sound
  draw(index: number): Promise<Raster>
}

export interface Text {
  kind: 'text'
  write(): Promise<string>
}

/** A MIDI message, a system-exclusive one without its first and last byte, or a name. */
export type MusicEvent = { tick: number } & (
  { message: number[] } | { exclusive: Uint8Array } | { text: string }
)

export interface Music {
  kind: 'music'
  ticksPerBeat: number
  beatMicroseconds: number
  /** Each in the order of time. */
  tracks(): Promise<{ events: MusicEvent[]; end: number }[]>
}

/** With these, a MIDI tick is a sixtieth of a second, which is the tick of Sierra's games. */
export const SIXTIETHS = { ticksPerBeat: 30, beatMicroseconds: 500_000 }

/** Bytes that are in a common format already. */
export interface Verbatim {
  kind: 'file'
  bytes: ByteSource
}

export type Media = Image | Animation | Sound | Video | Text | Music | Verbatim

/** The first byte of a MIDI message, less its channel. */
export const Message = {
  noteOff: 0x80,
  noteOn: 0x90,
  control: 0xb0,
  program: 0xc0,
  bend: 0xe0,
} as const

export function hasPixels({ width, height }: { width: number; height: number }): boolean {
  return width > 0 && height > 0
}
