/** The container: its header, its index and its payloads. */
import { explode, explodedSize, explodeStart, packedSizeOfStart } from '../../../compression/dcl.js'
import { damaged, unlessDamaged } from '../../../io/errors.js'
import { checkLimit, checkUnpacking, limits } from '../../../io/limits.js'
import { hex } from '../../../io/numbers.js'
import { littleEndian } from '../../../io/reader.js'
import {
  type ByteSource,
  readRange,
  readStart,
  slice,
  unreadable,
  withAllBytes,
} from '../../../io/source.js'
import { tracer } from '../../../io/trace.js'
import type { Context, FileEntry } from '../../format.js'

const trace = tracer('blb')

export const MAGIC = 0x02004940
export const HEADER_BYTES = 16
const ID_BYTES = 4
const RECORD_BYTES = 20

export const Storage = { stored: 1, dcl: 3, link: 0x65 } as const
export const Type = {
  bitmap: 2,
  palette: 3,
  animation: 4,
  data: 5,
  text: 6,
  sound: 7,
  music: 8,
  video: 10,
} as const

/** The further types of a translation. */
export const OverlayType = { font: 11, subtitles: 13 } as const

const OVERLAY_FOLDERS: Record<number, string> = {
  [OverlayType.font]: 'fonts',
  [OverlayType.subtitles]: 'subtitles',
}

const FOLDERS: Record<number, string> = {
  [Type.bitmap]: 'bitmaps',
  [Type.palette]: 'palettes',
  [Type.animation]: 'animations',
  [Type.data]: 'data',
  [Type.text]: 'text',
  [Type.sound]: 'sounds',
  [Type.music]: 'music',
  [Type.video]: 'videos',
}

export function folderNameOf(type: number, isOverlay = false): string {
  return (isOverlay ? OVERLAY_FOLDERS[type] : undefined) ?? FOLDERS[type] ?? `type-${hex(type, 2)}`
}

export function fileNameOf(id: number, type: number): string {
  return hex(id, 8) + (type === Type.video ? '.smk' : '.bin')
}

export function hasMagic(head: Buffer): boolean {
  return head.length >= 4 && head.readUInt32LE() === MAGIC
}

export interface Header {
  count: number
  declaredSize: number
  indexBytes: number
}

export async function readHeader(source: ByteSource): Promise<Header> {
  const reader = littleEndian(await readStart(source, HEADER_BYTES)).skip(6)
  const sideBytes = reader.u16()
  const declaredSize = reader.u32()
  const count = reader.u32()
  trace('%d entries, %d bytes of side data, %d bytes in all', count, sideBytes, declaredSize)
  checkLimit('entries', count)
  const indexBytes = count * (ID_BYTES + RECORD_BYTES) + sideBytes
  if (HEADER_BYTES + indexBytes > source.size) {
    throw damaged(
      `the index is cut short: it needs ${HEADER_BYTES + indexBytes} bytes and the file has ${source.size}`,
    )
  }
  return { count, declaredSize, indexBytes }
}

/** One row of the index. Its fields are read in place, so that a large index opens at once. */
export class Resource {
  readonly id: number
  readonly type: number
  private opened: ByteSource | undefined

  constructor(
    readonly archive: BlbArchive,
    /** Its place in the index. */
    readonly position: number,
  ) {
    this.id = archive.index.readUInt32LE(position * ID_BYTES)
    this.type = this.field(0, 1)
  }

  get timestamp(): number {
    return this.field(4, 4)
  }

  /** The id that a link points at. */
  get linkTarget(): number | undefined {
    return this.field(1, 1) === Storage.link ? this.field(12, 4) : undefined
  }

  /** The first byte of its side data. Positions count from one. */
  get sideByte(): number | undefined {
    const position = this.field(2, 2)
    return position === 0 ? undefined : this.archive.sideData[position - 1]
  }

  /** The unpacked payload. */
  get bytes(): ByteSource {
    this.opened ??= this.open()
    return this.opened
  }

  /** Some releases declare wrong sizes, and only a walk over a packed stream tells. */
  async bytesAtTrueLength(): Promise<ByteSource> {
    const { bytes, packed } = this
    const isPacked = this.field(1, 1) === Storage.dcl && packed.size <= limits.unpackedBytes.max
    const size = isPacked
      ? await unlessDamaged(() => withAllBytes(packed, explodedSize))
      : undefined
    if (size === undefined || size === bytes.size) return bytes
    return this.archive.context.store.bytes(size, () => this.unpack(packed, bytes.size))
  }

  private get packed(): ByteSource {
    return slice(this.archive.file.bytes, this.field(8, 4), this.field(12, 4))
  }

  private field(offset: number, width: number): number {
    const { index, count } = this.archive
    return index.readUIntLE(count * ID_BYTES + this.position * RECORD_BYTES + offset, width)
  }

  private open(): ByteSource {
    const storage = this.field(1, 1)
    const size = this.field(16, 4)
    const { packed } = this
    if (storage === Storage.stored) return packed
    if (storage !== Storage.dcl) {
      return unreadable(size, damaged(`unknown storage method 0x${hex(storage, 2)}`))
    }
    return this.archive.context.store.bytes(
      size,
      () => this.unpack(packed, size),
      async length => {
        checkUnpacking(packed.size, size)
        return explodeStart(await readStart(packed, packedSizeOfStart(length)), length)
      },
    )
  }

  private async unpack(packed: ByteSource, size: number): Promise<Buffer> {
    checkUnpacking(packed.size, size)
    const bytes = await withAllBytes(packed, stream => explode(stream, size))
    if (bytes.length !== size) {
      const log = this.archive.context.log
        .about(folderNameOf(this.type))
        .about(fileNameOf(this.id, this.type))
      log.note(`declared as ${size} bytes, but its stream holds ${bytes.length}`)
    }
    return bytes
  }
}

export class BlbArchive {
  readonly resources: Resource[] = []
  readonly sideData: Buffer

  constructor(
    readonly file: FileEntry,
    readonly index: Buffer,
    readonly count: number,
    readonly context: Context,
    /** A translation, which is laid over the game's archives. */
    readonly isOverlay = false,
  ) {
    this.sideData = index.subarray(count * (ID_BYTES + RECORD_BYTES))
    for (let position = 0; position < count; position++) {
      this.resources.push(new Resource(this, position))
    }
  }

  static async read(file: FileEntry, context: Context): Promise<BlbArchive> {
    const { count, indexBytes } = await readHeader(file.bytes)
    return new BlbArchive(
      file,
      await readRange(file.bytes, HEADER_BYTES, indexBytes),
      count,
      context,
    )
  }
}
