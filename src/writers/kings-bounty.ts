import { LZW_12 } from '../compression/lzw.js'
import { DRIVER } from '../formats/games/kings-bounty/archive.js'
import { hashOf } from '../formats/games/kings-bounty/names.js'
import { be16, be32, fixed, join, le16, le32 } from '../io/fields.js'
import { inGroups, roundUp, startsOf, times } from '../io/numbers.js'
import type { Rgb } from '../media/palette.js'
import { packLzss, packLzw } from './compressors.js'
import { colourWords, type Picture, planeOf, rowsOf } from './picture.js'

export function writeBountyPicture(
  pictures: readonly Picture[],
  colours: readonly Rgb[],
  { transparent = false, rowUnit = 1 } = {},
): Buffer {
  const planes = join(
    pictures.flatMap(picture =>
      times(5, plane =>
        rowsOf(picture).map(row => fixed(planeOf(row, plane), roundUp(picture.width / 8, rowUnit))),
      ).flat(),
    ),
  )
  const packed = packLzss(planes)
  const flag = transparent ? 31 : 0
  const shapes = pictures.flatMap(({ width, height }) => [width, height, flag])
  return join(
    be16(pictures.length, flag, ...shapes, ...colourWords(colours, 32, 4)),
    be32(packed.length, planes.length),
    packed,
  )
}

export function writeBountySound(signedSamples: Buffer, rate: number): Buffer {
  return join(be32(signedSamples.length), be16(rate), signedSamples)
}

export function writeBountyArchive(files: Record<string, Buffer>): Buffer {
  const members = Object.values(files).map(data => join(le32(data.length), packLzw(data, LZW_12)))
  const offsets = startsOf(
    members.map(member => member.length),
    2 + 8 * members.length,
  )
  const u24 = (value: number): Buffer => le32(value).subarray(0, 3)
  const rows = Object.keys(files).flatMap((name, index) => [
    le16(hashOf(name)),
    u24(offsets[index]!),
    u24(members[index]!.length),
  ])
  return join(le16(members.length), rows, members)
}

/** With `transparent`, index 0 is. */
export function writeBountyDosPicture(
  pictures: readonly Picture[],
  bits: 2 | 4 | 8,
  { transparent = false } = {},
): Buffer {
  const packed = (pixels: Uint8Array): Buffer =>
    join(
      inGroups([...pixels], 8 / bits).map(group =>
        group.reduce((byte, index) => (byte << bits) | (index & ((1 << bits) - 1)), 0),
      ),
    )
  const parts = pictures.flatMap(({ width, height, pixels }) => [
    join(
      le16(width, height),
      packed(transparent && bits === 8 ? pixels.map(index => index || 255) : pixels),
    ),
    transparent && bits < 8
      ? planeOf(
          pixels.map(index => Number(index === 0)),
          0,
        )
      : Buffer.alloc(4),
  ])
  const offsets = startsOf(
    parts.map(part => part.length),
    2 + 4 * pictures.length,
  ).slice(0, -1)
  return join(
    le16(
      pictures.length,
      ...offsets.map((offset, index) => (index % 2 && !transparent ? 0 : offset)),
    ),
    parts,
  )
}

/** As much of the VGA driver as its palette needs. */
export function writeBountyDriver(colours: readonly Rgb[]): Buffer {
  return join(
    Buffer.alloc(DRIVER.paletteOffset),
    fixed(join(colours.flat().map(level => level >> 2)), 768),
  )
}
