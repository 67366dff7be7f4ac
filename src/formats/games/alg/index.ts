/** American Laser Games: Mad Dog McCree, Crime Patrol and their kin. */
import { type Format, TALL_PIXELS } from '../../format.js'
import { lib } from './lib.js'
import { background, sound, sprites } from './loose.js'
import { mm } from './mm.js'

export const alg: Format = {
  name: 'alg',
  title: 'an American Laser Games game',
  pixelShape: TALL_PIXELS,
  files: [lib, mm, background, sprites, sound],
}
