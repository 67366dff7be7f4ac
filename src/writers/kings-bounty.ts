import { be16, be32, fixed, join } from '../io/fields.js'
import { roundUp, times } from '../io/numbers.js'
import type { Rgb } from '../media/palette.js'
import { packLzss } from './compressors.js'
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
