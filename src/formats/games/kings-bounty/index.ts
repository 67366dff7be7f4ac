/** King's Bounty for the Amiga. It has no archive: each picture and sound is a file. */
import type { Format } from '../../format.js'
import { picture } from './picture.js'
import { sound } from './sound.js'

export const kingsBounty: Format = {
  name: 'kings-bounty',
  title: "King's Bounty",
  files: [picture, sound],
}
