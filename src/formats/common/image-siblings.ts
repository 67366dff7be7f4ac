import { checkImageSize, checkLimit } from '../../io/limits.js'
import { decimal, sum } from '../../io/numbers.js'
import { inRows, sheetOf } from '../../media/sheet.js'
import { type Frame, hasPixels, type Image } from '../../media/values.js'
import type { FileEntry, Log, Sibling } from '../format.js'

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

/** For Sierra's views: a sheet with a row for each loop, and a folder with each cel and a GIF of each loop. */
export function loopSiblings(loops: readonly (readonly Image[])[]): Sibling[] {
  checkImages(loops.flat())
  const content = loops.flatMap((images, loop) => [
    ...images.flatMap((image, cel) => pngSibling(image, `${decimal(loop, 2)}-${decimal(cel, 2)}`)),
    ...gifSibling(evenlyTimed(images), decimal(loop, 2)),
  ])
  return content.length > 0 ? [...pngSibling(sheetOf(loops)), { suffix: '.frames', content }] : []
}

/** For a part of an entry, such as one cel, whose damage need not cost the others. */
export function orLogged<T>(log: Log, read: () => T): T | undefined {
  try {
    return read()
  } catch (error) {
    log.fault(error)
    return undefined
  }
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
