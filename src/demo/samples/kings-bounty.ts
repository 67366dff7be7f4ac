import {
  writeBountyArchive,
  writeBountyDosPicture,
  writeBountyDriver,
  writeBountyPicture,
  writeBountySound,
} from '../../writers/kings-bounty.js'
import { asBytes, beep, DAY, font, key, robot, tune } from '../art.js'
import { alone, type Sample, type Seed } from '../sample.js'
import { castle } from '../scenes.js'
import { tileSet, worldMap } from '../world.js'

const RATE = 10_848

export function kingsBountyDemo(): Record<string, Buffer> {
  return {
    isle: writeBountyPicture([castle(240, 150, 'KINGS BOUNTY')], DAY),
    robot: writeBountyPicture(robot(2), DAY, { transparent: true }),
    things: writeBountyPicture([key(), robot(1)[0]!], DAY, { transparent: true }),
    Tune: writeBountySound(asBytes(tune(RATE)), RATE),
  }
}

function dosArchive(more: Record<string, Buffer>): Buffer {
  return writeBountyArchive({
    'PEAS.4': writeBountyDosPicture(robot(1), 2, { transparent: true }),
    'PEAS.16': writeBountyDosPicture(robot(1), 4, { transparent: true }),
    'PEAS.256': writeBountyDosPicture(robot(1), 8, { transparent: true }),
    'MCGA.DRV': writeBountyDriver(DAY),
    'KB.CH': font(128, 8),
    ...more,
  })
}

function files(): Record<string, Buffer> {
  const world = {
    'TILESETA.256': writeBountyDosPicture(tileSet(0), 8),
    'TILESETB.256': writeBountyDosPicture(tileSet(36), 8),
    'LAND.ORG': worldMap(),
  }
  return { ...kingsBountyDemo(), '256.CC': dosArchive(world) }
}

function dosPictureSeed(depth: 4 | 8): Seed {
  return {
    bytes: writeBountyDosPicture(robot(1), depth, { transparent: true }),
    wrap: mutant => ({ '416.CC': writeBountyArchive({ [`PEAS.${2 ** depth}`]: mutant }) }),
  }
}

export const kingsBountySample: Sample = {
  format: 'kings-bounty',
  folder: 'kings-bounty',
  files,
  seeds: () => ({
    'bounty-picture': alone('troop', writeBountyPicture(robot(1), DAY, { transparent: true })),
    'bounty-archive': alone('416.CC', dosArchive({})),
    'bounty-dos-picture': dosPictureSeed(4),
    'bounty-vga-picture': dosPictureSeed(8),
    'bounty-map': alone('LAND.ORG', worldMap()),
    'bounty-sound': alone('Beep', writeBountySound(beep(), 8000)),
  }),
}
