import { be16, be32, join } from '../io/fields.js'
import type { Music, MusicEvent } from './values.js'

const META = 0xff
const Meta = { text: 0x01, end: 0x2f, tempo: 0x51 } as const
const LONGEST_DELAY = 2 ** 28 - 1

/** Seven bits a byte, the highest first. */
function pushNumber(bytes: number[], value: number): void {
  for (let shift = 21; shift > 0; shift -= 7) {
    if (value >> shift > 0) bytes.push(0x80 | ((value >> shift) & 0x7f))
  }
  bytes.push(value & 0x7f)
}

function encodeTrack(events: readonly MusicEvent[]): Buffer {
  const bytes: number[] = []
  let now = 0
  for (const event of events) {
    pushNumber(bytes, Math.min(event.tick - now, LONGEST_DELAY))
    now = event.tick
    if ('message' in event) {
      bytes.push(...event.message)
      continue
    }
    const [lead, data] =
      'text' in event
        ? [[META, Meta.text], Buffer.from(event.text)]
        : [[0xf0], join(event.exclusive, 0xf7)]
    bytes.push(...lead)
    pushNumber(bytes, data.length)
    for (const byte of data) bytes.push(byte)
  }
  return join('MTrk', be32(bytes.length), Buffer.from(bytes))
}

/** A standard MIDI file of format 1. */
export async function encodeMidi(music: Music): Promise<Buffer> {
  const tempo = {
    tick: 0,
    message: [META, Meta.tempo, 3, ...be32(music.beatMicroseconds).subarray(1)],
  }
  const tracks = (await music.tracks()).map(({ events, end }, index) =>
    encodeTrack([
      ...(index === 0 ? [tempo] : []),
      ...events,
      { tick: end, message: [META, Meta.end, 0] },
    ]),
  )
  return join('MThd', be32(6), be16(1, tracks.length, music.ticksPerBeat), tracks)
}
