/** The event streams of sounds, as the tracks of a MIDI file. */
import { Message, type MusicEvent } from '../../../media/values.js'

export const END_OF_STREAM = 0xfc
const LONG_DELAY = { mark: 0xf8, ticks: 240 } as const
const Exclusive = { start: 0xf0, end: 0xf7 } as const
/** It carries cues and loop points for the game's scripts. */
const CUE_CHANNEL = 15
const SIERRA_CONTROLLERS = [0x4b, 0x4c, 0x4e, 0x50, 0x52, 0x60]

export interface Track {
  events: MusicEvent[]
  end: number
}

function isForPlayers(message: readonly number[], channels: number): boolean {
  const [status = 0, first = 0] = message
  const channel = status & 15
  if (channel === CUE_CHANNEL || !((channels >> channel) & 1)) return false
  return status - channel !== Message.control || !SIERRA_CONTROLLERS.includes(first)
}

/** `channels` has a bit for each channel to keep. A delay is one plain byte, unlike MIDI's. */
export function trackOf(stream: Buffer, channels = 0xffff): Track {
  const events: MusicEvent[] = []
  let tick = 0
  let running = 0
  for (let at = 0; at < stream.length && stream[at] !== END_OF_STREAM;) {
    const delay = stream[at++]!
    tick += delay === LONG_DELAY.mark ? LONG_DELAY.ticks : delay
    if (delay === LONG_DELAY.mark) continue
    const status = stream[at]! >= 0x80 ? stream[at++]! : running
    if (status === END_OF_STREAM || status === 0) break
    if (status === Exclusive.start) {
      const end = stream.indexOf(Exclusive.end, at)
      if (end < 0) break
      events.push({ tick, exclusive: stream.subarray(at, end) })
      at = end + 1
    } else if (status < Exclusive.start) {
      const length = status >> 5 === 6 ? 1 : 2
      if (at + length > stream.length) break
      const message =
        length === 1
          ? [status, stream[at]! & 0x7f]
          : [status, stream[at]! & 0x7f, stream[at + 1]! & 0x7f]
      if (isForPlayers(message, channels)) events.push({ tick, message })
      running = status
      at += length
    }
  }
  return { events, end: tick }
}

export function hasNotes({ events }: Track): boolean {
  return events.some(
    event =>
      'message' in event && (event.message[0]! & 0xf0) === Message.noteOn && event.message[2]! > 0,
  )
}
