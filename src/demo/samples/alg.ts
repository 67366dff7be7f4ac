import { BlockId } from '../../formats/games/alg/blocks.js'
import { join } from '../../io/fields.js'
import { times } from '../../io/numbers.js'
import {
  block,
  headerBlock,
  maskBlock,
  paletteBlock,
  runsBlock,
  writeBackground,
  writeClip,
  writeLib,
  writeSprites,
} from '../../writers/alg.js'
import { asBytes, beep, DAY, island, robot, STORY, tune } from '../art.js'
import { alone, type Sample, type Seed } from '../sample.js'
import { desert } from '../scenes.js'

const WIDTH = 256
const HEIGHT = 160
const FRAMES = 24

export function algDemo(): Buffer {
  const scene = desert(WIDTH, HEIGHT, 'LASER GAMES')
  const walk = robot(2)
  const frames = times(FRAMES, frame =>
    scene.cut(0, 0, WIDTH, HEIGHT).paste(walk[frame % walk.length]!, 20 + frame * 6, 100),
  )
  return writeLib({
    'WALK.MM': writeClip(frames, DAY, asBytes(tune(8000), 128)),
    'NOTES.TXT': Buffer.from(`${STORY[1]}\r\n`),
  })
}

function seeds(): Record<string, Seed> {
  const [first, second] = robot(1).map(frame => ({
    ...frame,
    pixels: frame.pixels.map(index => index | 0x80),
  }))
  const everyBlock = join(
    headerBlock(16, 24),
    block(BlockId.wholePalette, Buffer.alloc(768, 9)),
    block(BlockId.raw, first!.pixels),
    paletteBlock(128, DAY),
    runsBlock(second!, 2, 2),
    maskBlock(second!, first!, 2, 1),
    block(BlockId.sound11000, beep()),
  )
  return {
    'alg-lib': alone(
      'A.LIB',
      writeLib({ 'A.MM': writeClip(robot(1), DAY, beep()), 'B.TXT': beep() }),
    ),
    'alg-background': alone('A.VGA', writeBackground(island(32, 20, ''), 0, DAY)),
    'alg-sprites': alone('A.ANI', writeSprites(robot(1), 0, DAY)),
    'alg-sound': alone('A.8B', asBytes(tune(2000, [440]), 128)),
    'alg-mm': alone('A.MM', everyBlock),
  }
}

export const algSample: Sample = {
  format: 'alg',
  files: () => ({
    'laser.lib': algDemo(),
    'BACKGRND.VGA': writeBackground(desert(320, 200, 'HIGH NOON'), 0, DAY),
    'ROBOT.ANI': writeSprites(robot(2), 0, DAY),
    'BELL.8B': asBytes(tune(8000, [784]), 128),
  }),
  seeds,
}
