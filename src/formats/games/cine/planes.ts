import { addPlane } from '../../common/amiga.js'

const GROUP = 16

/** The Atari ST's layout: each 16 pixels are `planes` words, word k holding their bits k. A last part of a group stays blank. */
export function interleavedPixels(data: Buffer, planes: 4 | 8): Uint8Array {
  const pixels = new Uint8Array(Math.floor((data.length * 8) / planes))
  for (let start = 0, from = 0; start + GROUP <= pixels.length; start += GROUP) {
    for (let plane = 0; plane < planes; plane++, from += 2) {
      addPlane(pixels, start, GROUP, plane, data, from)
    }
  }
  return pixels
}

export function maskPixels(data: Buffer): Uint8Array {
  const pixels = new Uint8Array(data.length * 8)
  addPlane(pixels, 0, pixels.length, 0, data, 0)
  return pixels
}
