import { damaged } from './errors.js'

const MIB = 2 ** 20

/** Every bound on a number read from a file. docs/limits.md sets them against real games. */
export const limits = {
  entries: { max: 250_000, of: 'entries in one archive' },
  unpackedBytes: { max: 256 * MIB, of: 'bytes unpacked in memory' },
  spooledBytes: { max: 2048 * MIB, of: 'bytes unpacked to a temporary file' },
  ratio: { max: 1100, of: 'unpacked bytes for each packed one' },
  strongRatio: { max: 10_000, of: 'unpacked bytes for each one packed by LZMA and its like' },
  imageSide: { max: 16_384, of: 'pixels along one side of an image' },
  imagePixels: { max: 16 * MIB, of: 'pixels in one image' },
  entryPixels: { max: 128 * MIB, of: 'pixels in all the images of one entry' },
  frames: { max: 4096, of: 'images in one entry' },
  textBytes: { max: 16 * MIB, of: 'bytes of text from one entry' },
  resourceBytes: { max: MIB, of: 'bytes of one SCI resource that is decoded' },
  videoPixels: { max: MIB / 2, of: 'pixels in one video frame' },
  videoBlocks: { max: 500_000, of: 'blocks or frames in one video' },
  aviBytes: { max: 2048 * MIB - 1, of: 'bytes in one AVI file' },
  wavBytes: { max: 2048 * MIB - 1, of: 'bytes in one WAV file' },
  soundPartBytes: { max: 16 * MIB, of: 'bytes of sound in one video frame' },
  treeBytes: { max: 4 * MIB, of: 'bytes of code trees in one video' },
  seconds: { max: 4 * 3600, of: 'seconds of sound or video' },
  nesting: { max: 8, of: 'archives inside one another' },
  folderDepth: { max: 64, of: 'folders inside one another in an archive' },
} as const

export function checkLimit(limit: keyof typeof limits, found: number): void {
  const { max, of } = limits[limit]
  if (found > max) throw damaged(`${Math.ceil(found)} ${of} is past the limit of ${max}`)
}

export function checkRatio(packedSize: number, unpackedSize: number): void {
  checkLimit('ratio', unpackedSize / Math.max(packedSize, 1))
}

export function checkUnpacking(packedSize: number, unpackedSize: number): void {
  checkLimit('unpackedBytes', Math.max(packedSize, unpackedSize))
  checkRatio(packedSize, unpackedSize)
}

export function checkImageSize(width: number, height: number): void {
  checkLimit('imageSide', Math.max(width, height))
  checkLimit('imagePixels', width * height)
}
