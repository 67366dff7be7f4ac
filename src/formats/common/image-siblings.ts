import { checkImageSize, checkLimit } from '../../io/limits.js'
import { decimal, sum } from '../../io/numbers.js'
import { inRows, sheetOf } from '../../media/sheet.js'
import { type Frame, hasPixels, type Image } from '../../media/values.js'
import type { FileEntry, Sibling } from '../format.js'

/** For games whose files hold no timing. */
const NOMINAL_FRAME_SECONDS = 0.15

export function checkImages(images: readonly { width: number; height: number }[]): void {
  checkLimit('frames', images.length)
  for (const { width, height } of images) checkImageSize(width, height)
  checkLimit('entryPixels', sum(images.map(image => image.width * image.height)))
}

export function pngSibling(image: Image, stem = ''): Sibling[] {
  return hasPixels(image) ? [{ suffix: `${stem}.png`, content: image }] : []
}

export function gifSibling(frames: readonly Frame[], stem = ''): Sibling[] {
  const shown = frames.filter(frame => hasPixels(frame.image))
  return shown.length > 0
    ? [{ suffix: `${stem}.gif`, content: { kind: 'animation', frames: shown } }]
    : []
}

export function evenlyTimed(images: readonly Image[]): Frame[] {
  return images.map(image => ({ image, seconds: NOMINAL_FRAME_SECONDS }))
}

/** A sheet, a folder with each image, and a GIF of `animation` if that has frames. */
export function seriesSiblings(images: readonly Image[], animation: readonly Frame[]): Sibling[] {
  checkImages(images)
  const each = images.flatMap((image, index) => pngSibling(image, decimal(index, 3)))
  if (each.length === 0) return []
  return [
    ...pngSibling(sheetOf(inRows(images))),
    ...gifSibling(animation),
    { suffix: '.frames', content: each },
  ]
}

/** As a series, but a lone image gets only its PNG. */
export function imageSiblings(images: readonly Image[], isAnimation: boolean): Sibling[] {
  if (images.length !== 1) return seriesSiblings(images, isAnimation ? evenlyTimed(images) : [])
  checkImages(images)
  return pngSibling(images[0]!)
}

/** Siblings whose colours come from other files. A folder of them passes that on to its own. */
export function dependingOn(files: readonly FileEntry[], siblings: Sibling[]): Sibling[] {
  return files.length > 0 ? siblings.map(sibling => ({ ...sibling, dependsOn: files })) : siblings
}
