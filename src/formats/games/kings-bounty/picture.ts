import { unpackLzss } from '../../../compression/lzss.js'
import { damaged } from '../../../io/errors.js'
import { checkUnpacking } from '../../../io/limits.js'
import { startsOf, sum } from '../../../io/numbers.js'
import { bigEndian } from '../../../io/reader.js'
import { type ByteSource, readRange, readStart } from '../../../io/source.js'
import type { Store } from '../../../io/store.js'
import { tracer } from '../../../io/trace.js'
import { paletteFromWords, withTransparent } from '../../../media/palette.js'
import type { Image } from '../../../media/values.js'
import { addPlane } from '../../common/amiga.js'
import { imageSiblings } from '../../common/image-siblings.js'
import { endsAt } from '../../common/padding.js'
import { type Context, type FileEntry, type FileType, Score, type Single } from '../../format.js'

const trace = tracer('kings-bounty')

const PLANES = 5
export const COLOURS = 1 << PLANES
const MAX_IMAGES = 255
const LONGEST_HEADER = 76 + 6 * MAX_IMAGES
const ANIMATION_LENGTH = 4

interface Shape {
  width: number
  height: number
  transparent: boolean
}

interface Header {
  shapes: Shape[]
  colours: number[]
  /** Rows are padded to whole units of this many bytes. */
  rowUnit: number
  streamOffset: number
  packedSize: number
  size: number
}

const rowBytesOf = ({ width }: Shape, rowUnit: number): number =>
  Math.ceil(width / 8 / rowUnit) * rowUnit
const bytesOf = (shape: Shape, rowUnit: number): number =>
  PLANES * shape.height * rowBytesOf(shape, rowUnit)

/** There is no magic number, so everything that can be checked is. */
function parseHeader(head: Buffer): Header {
  const reader = bigEndian(head)
  const count = reader.u16()
  if (count < 1 || count > MAX_IMAGES) throw damaged(`no picture holds ${count} images`)
  const shapes = reader.skip(2).list(count, () => ({
    width: reader.u16(),
    height: reader.u16(),
    transparent: reader.u16() !== 0,
  }))
  if (shapes.some(({ width, height }) => width * height === 0)) {
    throw damaged('one of its images has no size')
  }
  const colours = reader.list(COLOURS, () => reader.u16())
  if (colours.some(colour => colour > 0xfff)) throw damaged('its colours have more than 12 bits')
  const packedSize = reader.u32()
  const size = reader.u32()
  const rowUnit = [1, 2].find(unit => sum(shapes.map(shape => bytesOf(shape, unit))) === size)
  if (!rowUnit) throw damaged(`its images do not add up to the ${size} bytes declared`)
  return { shapes, colours, rowUnit, streamOffset: reader.position, packedSize, size }
}

function imagesOf({ shapes, colours, rowUnit }: Header, planes: ByteSource): Image[] {
  const starts = startsOf(shapes.map(shape => bytesOf(shape, rowUnit)))
  return shapes.map((shape, index) => ({
    kind: 'image',
    ...shape,
    colours: COLOURS,
    async draw() {
      const { width, height, transparent } = shape
      const data = await readRange(planes, starts[index]!, bytesOf(shape, rowUnit))
      const pixels = new Uint8Array(width * height)
      for (let row = 0; row < PLANES * height; row++) {
        addPlane(
          pixels,
          (row % height) * width,
          width,
          Math.floor(row / height),
          data,
          row * rowBytesOf(shape, rowUnit),
        )
      }
      const palette = paletteFromWords(colours, 15)
      return { pixels, palette: transparent ? withTransparent(palette, 0) : palette }
    },
  }))
}

export async function amigaImages(bytes: ByteSource, store: Store): Promise<Image[]> {
  const header = parseHeader(await readStart(bytes, LONGEST_HEADER))
  const { shapes, streamOffset, packedSize, size } = header
  trace('%d images, %d bytes packed to %d', shapes.length, size, packedSize)
  const expected = streamOffset + packedSize
  if (!(await endsAt(bytes, expected))) {
    throw damaged(
      `the picture is ${expected > bytes.size ? 'cut short' : 'too long'}: it has ${bytes.size} bytes, not ${expected}`,
    )
  }
  checkUnpacking(packedSize, size)
  const planes = store.bytes(size, async () =>
    unpackLzss(await readRange(bytes, streamOffset, packedSize), size),
  )
  return imagesOf(header, planes)
}

/** Troops and villains, in both editions. */
export function isAnimation(images: readonly Image[]): boolean {
  return (
    images.length === ANIMATION_LENGTH &&
    new Set(images.map(({ width, height }) => `${width}x${height}`)).size === 1
  )
}

async function open({ bytes }: FileEntry, { store }: Context): Promise<Single> {
  const images = await amigaImages(bytes, store)
  return {
    summary: "a King's Bounty picture",
    siblings: async () => imageSiblings(images, isAnimation(images)),
  }
}

export const picture: FileType = {
  probe({ head }) {
    parseHeader(head)
    return { score: Score.structure }
  },
  open,
}
