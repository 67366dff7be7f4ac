import type { Raster } from '../../media/values.js'

/** The mean distance from the mean brightness, of 255, from which a frame shows something. */
export const ENOUGH_CONTRAST = 8

/** Brightness only breaks ties, so that any flat colour is preferred to black. */
export function contrastOf({ pixels, palette: { rgba } }: Raster): number {
  const counts = new Uint32Array(256)
  for (let at = 0; at < pixels.length; at++) counts[pixels[at]!]!++
  const brightness = (index: number): number =>
    (rgba[index * 4]! + rgba[index * 4 + 1]! + rgba[index * 4 + 2]!) / 3
  const meanOf = (value: (index: number) => number): number =>
    counts.reduce((total, count, index) => total + count * value(index), 0) / pixels.length
  const mean = meanOf(brightness)
  return meanOf(index => Math.abs(brightness(index) - mean)) + mean / 1000
}
