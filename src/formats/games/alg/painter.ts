/** Paints a clip's blocks, one over the other. */
import { damaged } from '../../../io/errors.js'
import { littleEndian } from '../../../io/reader.js'
import { widen6Bits } from '../../../media/palette.js'
import type { Raster } from '../../../media/values.js'
import { BlockId } from './blocks.js'

export class Painter {
  private readonly pixels: Uint8Array

  constructor(
    private readonly width: number,
    private readonly height: number,
    private readonly screen: Raster,
  ) {
    this.pixels = screen.pixels
  }

  apply(id: number, data: Buffer): void {
    switch (id) {
      case BlockId.raw:
        return this.pixels.set(littleEndian(data).take(this.pixels.length))
      case BlockId.runs:
        return this.paintRuns(data, 1, 1)
      case BlockId.wideRuns:
        return this.paintRuns(data, 2, 1)
      case BlockId.largeRuns:
        return this.paintRuns(data, 2, 2)
      case BlockId.mask:
        return this.paintMasks(data, 1, 1)
      case BlockId.wideMask:
        return this.paintMasks(data, 2, 1)
      case BlockId.largeMask:
        return this.paintMasks(data, 2, 2)
      case BlockId.wholePalette:
        return this.setColours(0, littleEndian(data).take(256 * 3))
      case BlockId.partialPalette: {
        const reader = littleEndian(data)
        return this.setColours(reader.u16(), reader.take(reader.u16() * 3))
      }
    }
  }

  /** A block that runs past the last colour goes on at the first, as in FFmpeg. */
  private setColours(first: number, triples: Buffer): void {
    const rgba = this.screen.palette.rgba.slice()
    triples.forEach((level, at) => {
      rgba[(first * 4 + at + Math.floor(at / 3)) % rgba.length] = widen6Bits(level)
    })
    this.screen.palette = { rgba }
  }

  /** Whatever lies past the right or the bottom edge is dropped. */
  private paint(x: number, y: number, width: number, height: number, colour: number): void {
    const { pixels } = this
    const length = Math.min(width, this.width - x)
    for (let row = y, bottom = Math.min(y + height, this.height); row < bottom; row++) {
      for (let at = row * this.width + x, end = at + length; at < end; at++) pixels[at] = colour
    }
  }

  private paintRuns(data: Buffer, cellWidth: number, cellHeight: number): void {
    for (let at = 0, x = 0, y = 0; at < data.length && y < this.height;) {
      const byte = data[at++]!
      const isRun = byte < 0x80
      const width = (isRun ? byte + 2 : 1) * cellWidth
      const colour = isRun ? data[at++] : byte
      if (colour === undefined) throw damaged('a run frame is cut short')
      // A run of colour 0 leaves the frame before showing.
      if (colour !== 0) this.paint(x, y, width, cellHeight, colour)
      x += width
      if (x >= this.width) {
        x = 0
        y += cellHeight
      }
    }
  }

  private paintMasks(data: Buffer, cellWidth: number, cellHeight: number): void {
    const reader = littleEndian(data)
    const patches = reader.take(reader.u16())
    let pool = reader.position
    for (let at = 0, y = 0; at + 2 <= patches.length && y < this.height;) {
      const maskCount = patches[at]! & 0x7f
      const coordinate = patches[at + 1]! + (patches[at]! & 0x80 ? 256 : 0)
      at += 2
      if (at + maskCount > patches.length) throw damaged('a mask frame is cut short in its patches')
      for (
        let bit = 0, x = coordinate;
        bit < maskCount * 8 && x < this.width;
        bit++, x += cellWidth
      ) {
        if (!(patches[at + (bit >> 3)]! & (0x80 >> (bit & 7)))) continue
        const colour = data[pool++]
        if (colour === undefined) throw damaged('a mask frame is cut short: it runs out of colours')
        this.paint(x, y, cellWidth, cellHeight, colour)
      }
      at += maskCount
      y += maskCount === 0 ? coordinate : cellHeight
    }
  }
}
