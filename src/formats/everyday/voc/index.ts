/** Creative Voice files, of the Sound Blaster. */
import { type Bytes, concat, damaged, type Format, slice } from '../../../plugin/index.js'
import { type Coding, readParts, type Silence } from './blocks.js'

const MAGIC = 'Creative Voice File\x1a'
const BITS_BY_CODEC: Partial<Record<number, 8 | 16>> = { 0: 8, 4: 16 }
/** For a file of silence alone. */
const USUAL_CODING: Coding = { rate: 8000, codec: 0, channels: 1 }
const MAX_RATE = 1_000_000

function silenceOf({ count, rate }: Silence, coding: Coding, bits: number): Bytes {
  return {
    size: (Math.round((count * coding.rate) / rate) * coding.channels * bits) / 8,
    read: async (_, length) => Buffer.alloc(length, bits === 8 ? 0x80 : 0),
  }
}

export const voc: Format = {
  apiVersion: 1,
  name: 'voc',
  title: 'a VOC sound',
  probe(_, head) {
    // The first byte spares most files the making of a string.
    return head[0] === 0x43 && head.toString('latin1', 0, MAGIC.length) === MAGIC
      ? { score: 100 }
      : { score: 0, reason: 'it does not start with "Creative Voice File"' }
  },
  async open(file, host) {
    const parts = await readParts(file, host)
    const codings = parts.flatMap(part => ('coding' in part ? part.coding : []))
    const [first = USUAL_CODING] = codings
    const { rate, codec, channels } = first
    const bits = BITS_BY_CODEC[codec]
    if (!bits || codings.some(each => !BITS_BY_CODEC[each.codec])) {
      host.warn('it is a VOC sound in ADPCM or another coding that is not read')
      return []
    }
    if (rate < 1 || rate > MAX_RATE || channels === 0) {
      throw damaged(`its sound has a rate of ${rate}, and ${channels} channels`)
    }
    if (channels > 2 || codings.some(each => each.codec !== codec || each.channels !== channels)) {
      host.warn('it is a VOC sound of many channels or of changing depth, which is not read')
      return []
    }
    if (codings.some(each => each.rate !== rate)) {
      host.warn('its blocks have several rates, and all play at the first')
    }
    const all = concat(
      parts.map(part => ('coding' in part ? part.samples : silenceOf(part, first, bits))),
    )
    const samples = slice(all, 0, all.size - (all.size % ((channels * bits) / 8)))
    return [{ suffix: '.wav', sound: { rate, bits, channels: channels as 1 | 2, samples } }]
  },
}
