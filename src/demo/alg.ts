import { times } from '../io/numbers.js'
import { writeClip, writeLib } from '../writers/alg.js'
import { asBytes, DAY, island, robot, STORY, tune } from './art.js'

const [WIDTH, HEIGHT] = [256, 160]
const FRAMES = 24

export function algDemo(): Buffer {
  const [scene, walk] = [island(WIDTH, HEIGHT, 'LASER GAMES'), robot(2)]
  const frames = times(FRAMES, frame =>
    scene.cut(0, 0, WIDTH, HEIGHT).paste(walk[frame % walk.length]!, 20 + frame * 6, 100),
  )
  return writeLib({
    'WALK.MM': writeClip(frames, DAY, asBytes(tune(8000), 128)),
    'NOTES.TXT': Buffer.from(`${STORY[1]}\r\n`),
  })
}
