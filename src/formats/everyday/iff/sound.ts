/** 8SVX: signed bytes, with all of the left channel before the right. */
import { bigEndian, type Bytes, damaged, type Decoded, type Host } from '../../../plugin/index.js'
import { checkMissing } from '../cut-sound.js'
import { type Form, needed, numberIn } from './form.js'

const HEADER_BYTES = 16
const RATE_OFFSET = 12
const BOTH_CHANNELS = 6

/** Unsigned, with the channels in turns. */
function samplesOf(body: Bytes, channels: number): Bytes {
  const count = Math.floor(body.size / channels)
  return {
    size: count * channels,
    async read(offset, length) {
      const first = Math.floor(offset / channels)
      const steps = Math.ceil((offset + length) / channels) - first
      const samples = Buffer.alloc(steps * channels)
      for (let channel = 0; channel < channels; channel++) {
        const part = await body.read(channel * count + first, steps)
        for (let at = 0; at < steps; at++) samples[at * channels + channel] = part[at]! ^ 0x80
      }
      return samples.subarray(offset % channels, (offset % channels) + length)
    },
  }
}

export async function soundOf(form: Form, host: Host): Promise<Decoded[]> {
  const header = bigEndian(await needed(form, 'VHDR').read(0, HEADER_BYTES), RATE_OFFSET)
  const rate = header.u16()
  const compression = header.skip(1).u8()
  if (compression !== 0) {
    host.warn('it is an IFF sound that is packed as differences, which is not read')
    return []
  }
  if (rate === 0) throw damaged('its sound has a rate of 0')
  const body = needed(form, 'BODY')
  checkMissing(body.missing, host)
  const channels = (await numberIn(form, 'CHAN')) === BOTH_CHANNELS ? 2 : 1
  return [
    { suffix: '.wav', sound: { rate, bits: 8, channels, samples: samplesOf(body, channels) } },
  ]
}
