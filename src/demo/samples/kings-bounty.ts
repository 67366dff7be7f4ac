import { writeBountyPicture, writeBountySound } from '../../writers/kings-bounty.js'
import { asBytes, beep, DAY, island, key, robot, tune } from '../art.js'
import { alone, type Sample } from '../sample.js'

const RATE = 10_848

export function kingsBountyDemo(): Record<string, Buffer> {
  return {
    isle: writeBountyPicture([island(240, 150, 'KINGS BOUNTY')], DAY),
    robot: writeBountyPicture(robot(2), DAY, { transparent: true }),
    things: writeBountyPicture([key(), robot(1)[0]!], DAY, { transparent: true }),
    Tune: writeBountySound(asBytes(tune(RATE)), RATE),
  }
}

export const kingsBountySample: Sample = {
  format: 'kings-bounty',
  folder: 'kings-bounty',
  files: kingsBountyDemo,
  seeds: () => ({
    'bounty-picture': alone('troop', writeBountyPicture(robot(1), DAY, { transparent: true })),
    'bounty-sound': alone('Beep', writeBountySound(beep(), 8000)),
  }),
}
