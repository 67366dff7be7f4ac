/** The blocks of a VOC file. Each has a byte for its type and three for its length. */
import {
  type Bytes,
  damaged,
  type File,
  type Host,
  littleEndian,
  type Reader,
  slice,
} from '../../../plugin/index.js'
import { checkMissing, MAX_MISCOUNT } from '../cut-sound.js'

const MAX_BLOCKS = 250_000
const FIRST_BLOCK_FIELD = 20
const BLOCK_HEADER_BYTES = 4
const LONGEST_FIELDS = 12
const Type = { end: 0, sound: 1, more: 2, silence: 3, stereo: 8, newSound: 9 } as const

export interface Coding {
  rate: number
  codec: number
  channels: number
}

export interface Silence {
  count: number
  rate: number
}

export type Part = { coding: Coding; samples: Bytes } | Silence

interface Block {
  type: number
  /** A reader of the start of `content`. */
  fields: Reader
  content: Bytes
}

const rateOf = (timeConstant: number): number => Math.floor(1_000_000 / (256 - timeConstant))

/** Some writers count a block too short, and some copies are padded with Ctrl-Z. */
async function isLeftOver(file: File, at: number): Promise<boolean> {
  const rest = await file.read(at, Math.min(file.size - at, MAX_MISCOUNT + 1))
  return rest.length <= MAX_MISCOUNT || rest.every(byte => byte === 0x1a)
}

/** Many files lack the block that ends them. */
async function* blocksIn(file: File, host: Host): AsyncGenerator<Block> {
  let at = (await file.read(FIRST_BLOCK_FIELD, 2)).readUInt16LE()
  if (at > file.size) throw damaged(`its first block would be at offset ${at}, past its end`)
  for (let count = 1; at + BLOCK_HEADER_BYTES <= file.size; count++) {
    if (count > MAX_BLOCKS) throw damaged(`it has over ${MAX_BLOCKS} blocks, which is the limit`)
    const head = await file.read(at, Math.min(BLOCK_HEADER_BYTES + LONGEST_FIELDS, file.size - at))
    const type = head[0]!
    if (type === Type.end) return
    const start = at + BLOCK_HEADER_BYTES
    const stated = head.readUIntLE(1, 3)
    const size = Math.min(stated, file.size - start)
    const isBlock = type <= Type.newSound && size === stated
    if (!isBlock && count > 1 && (await isLeftOver(file, at))) {
      host.warn('a few bytes follow its last block')
      return
    }
    if (type > Type.newSound) {
      throw damaged(`the block at offset ${at} has the unknown type ${type}`)
    }
    checkMissing(stated - size, host)
    const fields = littleEndian(head.subarray(BLOCK_HEADER_BYTES, BLOCK_HEADER_BYTES + size))
    yield { type, fields, content: slice(file, start, size) }
    at = start + size
  }
}

function stereoCoding(fields: Reader): Coding {
  const timeConstant = fields.u16()
  const codec = fields.u8()
  const channels = fields.u8() + 1
  return { rate: Math.floor(256_000_000 / (channels * (65_536 - timeConstant))), codec, channels }
}

function newCoding(fields: Reader): Coding {
  const rate = fields.u32()
  const bits = fields.u8()
  const channels = fields.u8()
  const codec = fields.u16()
  fields.skip(4)
  // Some writers state 16 bits, and leave the codec at 0.
  return { rate, channels, codec: codec === 0 && bits === 16 ? 4 : codec }
}

/** Markers, texts and repeats are passed over. */
export async function readParts(file: File, host: Host): Promise<Part[]> {
  const parts: Part[] = []
  let coding: Coding | undefined
  /** A block for stereo overrules the sound block that follows it. */
  let announced: Coding | undefined
  for await (const { type, fields, content } of blocksIn(file, host)) {
    if (type === Type.silence) parts.push({ count: fields.u16() + 1, rate: rateOf(fields.u8()) })
    else if (type === Type.stereo) announced = stereoCoding(fields)
    else if (type === Type.newSound) coding = newCoding(fields)
    else if (type === Type.sound) {
      const own = { rate: rateOf(fields.u8()), codec: fields.u8(), channels: 1 }
      coding = announced ?? own
      announced = undefined
    }
    if (type !== Type.sound && type !== Type.more && type !== Type.newSound) continue
    if (!coding) throw damaged('it goes on with a sound that it has not begun')
    parts.push({ coding, samples: slice(content, fields.position, content.size - fields.position) })
  }
  return parts
}
