import { damaged } from './errors.js'

const MIB = 2 ** 20

/** Every bound on a number read from a file. docs/limits.md sets them against real games. */
export const limits = {
  entries: { most: 250_000, of: 'entries in one archive' },
  unpackedBytes: { most: 256 * MIB, of: 'bytes unpacked in memory' },
  spooledBytes: { most: 2048 * MIB, of: 'bytes unpacked to a temporary file' },
  ratio: { most: 1100, of: 'unpacked bytes for each packed one' },
  strongRatio: { most: 10_000, of: 'unpacked bytes for each one packed by LZMA and its like' },
  imageSide: { most: 16_384, of: 'pixels along one side of an image' },
  imagePixels: { most: 16 * MIB, of: 'pixels in one image' },
  entryPixels: { most: 128 * MIB, of: 'pixels in all the images of one entry' },
  frames: { most: 4096, of: 'images in one entry' },
  textBytes: { most: 16 * MIB, of: 'bytes of text from one entry' },
  videoPixels: { most: MIB / 2, of: 'pixels in one video frame' },
  videoBlocks: { most: 500_000, of: 'blocks or frames in one video' },
  aviBytes: { most: 2048 * MIB - 1, of: 'bytes in one AVI file' },
  wavBytes: { most: 2048 * MIB - 1, of: 'bytes in one WAV file' },
  soundPartBytes: { most: 16 * MIB, of: 'bytes of sound in one video frame' },
  treeBytes: { most: 4 * MIB, of: 'bytes of code trees in one video' },
  seconds: { most: 4 * 3600, of: 'seconds of sound or video' },
  nesting: { most: 8, of: 'archives inside one another' },
  folderDepth: { most: 64, of: 'folders inside one another in an archive' },
} as const

export function checkLimit(limit: keyof typeof limits, found: number): void {
  const { most, of } = limits[limit]
  if (found > most) throw damaged(`${Math.ceil(found)} ${of} is past the limit of ${most}`)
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
