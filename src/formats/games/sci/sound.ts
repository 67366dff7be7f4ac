/** Sound resources: music for several devices, and perhaps a sample. They have an old form and a new one. */
import { unlessDamaged } from '../../../io/errors.js'
import { checkLimit } from '../../../io/limits.js'
import { clamp, sum, times } from '../../../io/numbers.js'
import { littleEndian } from '../../../io/reader.js'
import { slice } from '../../../io/source.js'
import { mapInTurn } from '../../../io/tasks.js'
import { SIXTIETHS } from '../../../media/values.js'
import type { Log, Sibling } from '../../format.js'
import { END_OF_STREAM, hasNotes, type Track, trackOf } from './events.js'
import type { Resources } from './resources.js'
import { stringBlocksIn } from './texts.js'
import { payloadOf, type Resource, Type } from './types.js'

const END_OF_LIST = 0xff
const PRIORITY_DEVICE = 0xf0
const SAMPLE_CHANNEL = 0xfe
/** General MIDI, the MT-32 and the AdLib. Only the first has the programs that players know. */
const BEST_DEVICES = [0x07, 0x0c, 0x00]
const DRUM_CHANNEL = 9
const MT32_BIT = 0x01
const HAS_SAMPLE = 2
const OLD_SAMPLE_HEADER_BYTES = 44
const NEW_SAMPLE_HEADER_BYTES = 10

export interface SoundDialect {
  isLate: boolean
  /** The old form has one byte for each channel, and not two. */
  isEarliest: boolean
}

interface Parsed {
  tracks: Track[]
  sample?: { rate: number; offset: number; length: number }
}

interface Channel {
  device: number
  offset: number
  length: number
}

/** The channels of the new form, and where their list ends, if it does. */
function readChannels(bytes: Buffer): { channels: Channel[]; end: number } | undefined {
  const channels: Channel[] = []
  let at = 0
  for (; at < bytes.length && bytes[at] !== END_OF_LIST; at++) {
    const device = bytes[at++]!
    for (; at + 6 <= bytes.length && bytes[at] !== END_OF_LIST; at += 6) {
      const length = bytes.readUInt16LE(at + 4)
      if (device !== PRIORITY_DEVICE && length > 0) {
        channels.push({ device, offset: bytes.readUInt16LE(at + 2), length })
      }
    }
    if (bytes[at] !== END_OF_LIST) return undefined
  }
  return at < bytes.length ? { channels, end: at + 1 } : undefined
}

function parseNew(bytes: Buffer, channels: readonly Channel[]): Parsed {
  const isSample = ({ offset }: Channel): boolean => bytes[offset] === SAMPLE_CHANNEL
  const musical = channels.filter(channel => !isSample(channel))
  const device =
    BEST_DEVICES.find(id => musical.some(channel => channel.device === id)) ?? musical[0]?.device
  const played = musical.filter(channel => channel.device === device)
  checkLimit('resourceBytes', sum(played.map(channel => channel.length)))
  const tracks = played.map(({ offset, length }) =>
    trackOf(bytes.subarray(offset + 2, offset + length)),
  )
  const start = channels.find(isSample)?.offset
  if (start === undefined) return { tracks }
  const header = littleEndian(bytes, start + 2)
  return {
    tracks,
    sample: { rate: header.u16(), length: header.u16(), offset: start + NEW_SAMPLE_HEADER_BYTES },
  }
}

/** The sample of the old form follows the events. A sound may say that it has one, and have none. */
function oldSample(bytes: Buffer, start: number): Parsed['sample'] {
  let at = bytes.indexOf(END_OF_STREAM, start)
  while (bytes[at] === END_OF_STREAM) at++
  if (at < 0 || at + OLD_SAMPLE_HEADER_BYTES >= bytes.length) return undefined
  return {
    rate: bytes.readUInt16LE(at + 14),
    length: bytes.readUInt16LE(at + 32),
    offset: at + OLD_SAMPLE_HEADER_BYTES,
  }
}

/** The one stream is for all devices. The MT-32's channels are kept, or all if those are silent. */
function parseOld(bytes: Buffer, isEarliest: boolean): Parsed {
  const start = isEarliest ? 17 : 33
  const forMt32 = sum(
    times(16, channel =>
      channel === DRUM_CHANNEL || bytes[2 + 2 * channel]! & MT32_BIT ? 1 << channel : 0,
    ),
  )
  const chosen = isEarliest ? undefined : trackOf(bytes.subarray(start), forMt32)
  const track = chosen && hasNotes(chosen) ? chosen : trackOf(bytes.subarray(start))
  return { tracks: [track], sample: bytes[0] === HAS_SAMPLE ? oldSample(bytes, start) : undefined }
}

function parse(bytes: Buffer, { isLate, isEarliest }: SoundDialect): Parsed | undefined {
  const { channels = [], end = 0 } = readChannels(bytes) ?? {}
  const inside = channels.filter(({ offset, length }) => offset + length <= bytes.length)
  if (isLate) return end > 0 ? parseNew(bytes, inside) : undefined
  if (
    channels.length > 0 &&
    inside.length === channels.length &&
    channels.every(({ offset }) => offset >= end)
  ) {
    return parseNew(bytes, channels)
  }
  return bytes[0]! <= HAS_SAMPLE ? parseOld(bytes, isEarliest) : undefined
}

export async function soundSiblings(
  resource: Resource,
  dialect: SoundDialect,
  log: Log,
): Promise<Sibling[]> {
  const read = async (): Promise<Parsed | undefined> => parse(await payloadOf(resource), dialect)
  const parsed = await read()
  if (!parsed) log.note('it is in neither form of sound, so it is offered raw only')
  const siblings: Sibling[] = []
  if (parsed?.tracks.some(hasNotes)) {
    siblings.push({
      suffix: '.mid',
      content: { kind: 'music', ...SIXTIETHS, tracks: async () => (await read())!.tracks },
    })
  }
  const { rate = 0, offset = 0, length = 0 } = parsed?.sample ?? {}
  const samples = slice(resource.bytes, offset, clamp(resource.bytes.size - offset, 0, length))
  if (samples.size < length) log.note(`its sample has ${samples.size} of its ${length} bytes`)
  if (rate > 0 && samples.size > 0) {
    siblings.push({ suffix: '.wav', content: { kind: 'sound', rate, bits: 8, samples } })
  }
  return siblings
}

/** The earliest games have a number in front of their scripts' blocks. A few of those have the usual sounds all the same. */
export async function soundDialectOf(resources: Resources): Promise<SoundDialect> {
  const { isLate } = resources.packing
  const [script, sound] = await mapInTurn(
    [resources.find(Type.script, 0), resources.find(Type.sound, 1)],
    resource => (resource && !isLate ? unlessDamaged(() => payloadOf(resource)) : undefined),
  )
  const hasOldScripts =
    script !== undefined && !stringBlocksIn(script, 0) && stringBlocksIn(script, 2) !== undefined
  return { isLate, isEarliest: hasOldScripts && !sound?.subarray(31, 34).equals(Buffer.alloc(3)) }
}
