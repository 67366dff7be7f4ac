/** American Laser Games: Mad Dog McCree, Crime Patrol and their kin. */
import type { Format } from '../../format.js'
import { lib } from './lib.js'
import { background, sound, sprites } from './loose.js'
import { mm } from './mm.js'

export const alg: Format = {
  name: 'alg',
  title: 'an American Laser Games game',
  files: [lib, mm, background, sprites, sound],
}
