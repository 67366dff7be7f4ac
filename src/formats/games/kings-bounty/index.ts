/** King's Bounty. On the Amiga each picture and sound is a file, and DOS has two archives. */
import { type Format, TALL_PIXELS } from '../../format.js'
import { archive } from './archive.js'
import { looseMap } from './map.js'
import { picture } from './picture.js'
import { sound } from './sound.js'

export const kingsBounty: Format = {
  name: 'kings-bounty',
  title: "King's Bounty",
  pixelShape: TALL_PIXELS,
  files: [picture, sound, archive, looseMap],
}
