/** Electronic Arts' Interchange File Format: pictures, palettes and sounds. */
import type { Format } from '../../../plugin/index.js'
import { readForm } from './form.js'
import { pictureOf } from './picture.js'
import { soundOf } from './sound.js'

const TYPES = ['ILBM', 'PBM ', '8SVX']

export const iff: Format = {
  apiVersion: 1,
  name: 'iff',
  title: 'an IFF file',
  probe(_, head) {
    // The first byte spares most files the making of two strings.
    const isForm = head[0] === 0x46 && head.toString('latin1', 0, 4) === 'FORM'
    return isForm && TYPES.includes(head.toString('latin1', 8, 12))
      ? { score: 100 }
      : { score: 0, reason: 'it is no FORM of the type ILBM, PBM or 8SVX' }
  },
  async open(file, host) {
    const form = await readForm(file)
    return form.type === '8SVX' ? soundOf(form, host) : pictureOf(form, host)
  },
}
