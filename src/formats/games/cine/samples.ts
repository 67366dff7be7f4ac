/** Amiga and Atari ST samples: signed bytes, with no rate. */
import { readStart, slice } from '../../../io/source.js'
import type { Sound } from '../../../media/values.js'
import { signedBytesSound } from '../../common/amiga.js'
import { extensionOf, type Resource } from './part.js'
import { STRIP_HEADER_BYTES } from './sprites.js'

const TAG = 0xbabeebea
const PAL_CLOCK = 3_546_895
/** The note C-2. */
const NOMINAL_PERIOD = 428
/** The sound chip can play no faster. */
const SHORTEST_PERIOD = 113
/** Under this, an SPL is a DOS synthesiser patch. */
export const SHORTEST_SAMPLE = 512

export async function hasSampleHeader(resource: Resource): Promise<boolean> {
  const head = await readStart(resource.bytes, STRIP_HEADER_BYTES)
  if (extensionOf(resource) !== 'SPL' || head.length < STRIP_HEADER_BYTES) return false
  return (
    head.readUInt32BE() === TAG ||
    [0, 1].includes(resource.bytes.size - STRIP_HEADER_BYTES - head.readUInt16BE(4))
  )
}

/** `period` is what a script plays it at, if that is known. */
export async function sampleSound(resource: Resource, period: number | undefined): Promise<Sound> {
  const { bytes } = resource
  const start = (await hasSampleHeader(resource)) ? STRIP_HEADER_BYTES : 0
  const isKnown = period !== undefined && period >= SHORTEST_PERIOD
  const sound = signedBytesSound(
    Math.round(PAL_CLOCK / (isKnown ? period : NOMINAL_PERIOD)),
    slice(bytes, start, bytes.size - start),
  )
  return isKnown
    ? sound
    : { ...sound, comment: 'The rate is nominal: the game does not store one.' }
}
