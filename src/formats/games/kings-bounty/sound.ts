import { bigEndian } from '../../../io/reader.js'
import { readStart, slice } from '../../../io/source.js'
import { signedBytesSound } from '../../common/amiga.js'
import { endsAt } from '../../common/padding.js'
import { type FileType, reject, Score } from '../../format.js'

const HEADER_BYTES = 6
/** What an Amiga can sensibly play. */
const RATES = { min: 2000, max: 32_000 }

export const sound: FileType = {
  async probe({ file, head, forced }) {
    const reader = bigEndian(head)
    const count = reader.u32()
    const rate = reader.u16()
    if (count === 0 || !(await endsAt(file.bytes, HEADER_BYTES + count))) {
      return reject(`it does not hold the ${count} samples that a sound would declare`)
    }
    const isLikely = rate >= RATES.min && rate <= RATES.max
    return isLikely || (forced && rate > 0)
      ? { score: Score.structure }
      : reject(`no sound plays at ${rate} Hz`)
  },

  async open({ bytes }) {
    const reader = bigEndian(await readStart(bytes, HEADER_BYTES))
    const count = reader.u32()
    const rate = reader.u16()
    const content = signedBytesSound(rate, slice(bytes, HEADER_BYTES, count))
    return { summary: "a King's Bounty sound", siblings: async () => [{ suffix: '.wav', content }] }
  },
}
