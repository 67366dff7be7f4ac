/** Sierra's Huffman coding: a tree of the common bytes, and an escape for the others. */
import { damaged } from '../io/errors.js'
import { littleEndian } from '../io/reader.js'

export function unpackHuffman(packed: Buffer, size: number): Buffer {
  const header = littleEndian(packed)
  const nodeCount = header.u8()
  const endByte = header.u8()
  const nodes = header.take(2 * nodeCount)
  let position = 8 * header.position

  function bit(): number {
    const byte = packed[position >> 3]
    if (byte === undefined) throw damaged('the Huffman stream is cut short')
    const value = (byte >> (7 - (position & 7))) & 1
    position++
    return value
  }

  function escaped(written: number): number {
    let byte = 0
    for (let count = 0; count < 8; count++) byte = (byte << 1) | bit()
    if (byte === endByte) throw damaged(`the Huffman stream ends after ${written} of ${size} bytes`)
    return byte
  }

  function next(written: number): number {
    for (let at = 0; at < nodes.length;) {
      const links = nodes[at + 1]!
      if (links === 0) return nodes[at]!
      const isLow = bit() === 1
      const step = isLow ? links & 15 : links >> 4
      if (step === 0 && isLow) return escaped(written)
      if (step === 0) break
      at += 2 * step
    }
    throw damaged('the Huffman tree leads to no node')
  }

  const output = Buffer.allocUnsafe(size)
  for (let written = 0; written < size; written++) output[written] = next(written)
  return output
}
