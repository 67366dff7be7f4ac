/** Made-up AGI games with the proportions of real fan games: 1,000 names and 27 MB each, most of it sound. */
import { Command } from '../../src/formats/games/agi/picture.js'
import { join, le16 } from '../../src/io/fields.js'
import { times } from '../../src/io/numbers.js'
import {
  type AgiNote,
  type AgiResource,
  writeAgi,
  writeInventory,
  writeLogic,
  writeSound,
  writeView,
  writeWords,
} from '../../src/writers/agi.js'
import type { Picture } from '../../src/writers/picture.js'
import type { Random } from '../random.js'

const WORDS =
  'look take open door key rock tree ship guard rope water the you a is here with old dark'.split(
    ' ',
  )
const IF = 0xff
const SAID = 0x0e
const PRINT = 0x65
const SET = 0x0c
const ASSIGN = 0x03

function logic(random: Random): Buffer {
  const messages = times(5 + random.below(25), () => times(12, () => random.pick(WORDS)).join(' '))
  const clauses = times(10 + random.below(50), () => {
    const actions = [
      PRINT,
      1 + random.below(messages.length),
      SET,
      random.below(256),
      ASSIGN,
      random.below(256),
      random.below(256),
    ]
    return join(
      IF,
      SAID,
      2,
      le16(...times(2, () => 2 + random.below(WORDS.length))),
      IF,
      le16(actions.length),
      actions,
    )
  })
  return writeLogic(join(clauses, 0), messages)
}

function picture(random: Random): Buffer {
  const shapes = times(60, () => {
    const x = random.below(130)
    const y = random.below(138)
    const outline = times(8, () => [x + random.below(30), y + random.below(30)]).flat()
    return [Command.visualOn, random.below(15), Command.lines, ...outline]
  })
  const fills = times(40, () => [
    Command.visualOn,
    random.below(15),
    Command.fill,
    random.below(160),
    random.below(168),
  ])
  return join(Command.priorityOn, 9, shapes.flat(), fills.flat(), Command.end)
}

function view(random: Random): Buffer {
  const width = 4 + random.below(20)
  const height = 8 + random.below(36)
  const cel = (): Picture => {
    let colour = 0
    const pixels = new Uint8Array(width * height).map(() => {
      if (random.below(4) === 0) colour = random.below(16)
      return colour
    })
    return { width, height, pixels }
  }
  return writeView(
    times(1 + random.below(4), () => times(1 + random.below(8), cel)),
    0,
  )
}

function sound(random: Random): Buffer {
  const notes = 20 + random.below(110)
  const voice = (divisor: () => number): AgiNote[] =>
    times(notes, () => ({
      ticks: 4 + random.below(17),
      divisor: divisor(),
      attenuation: random.below(3) ? random.below(8) : 15,
    }))
  return writeSound([
    ...times(3, () => voice(() => 100 + random.below(800))),
    random.below(4) ? [] : voice(() => random.below(7)),
  ])
}

export function agiGame(random: Random): Record<string, Buffer> {
  const makers = {
    logic: [logic, 35],
    picture: [picture, 20],
    view: [view, 45],
    sound: [sound, 16],
  } as const
  const resources = Object.entries(makers).flatMap(([kind, [make, count]], volume) =>
    times(count, number => ({ kind, number, volume, data: make(random) }) as AgiResource),
  )
  return {
    ...writeAgi(resources),
    'WORDS.TOK': writeWords(Object.fromEntries(WORDS.map((word, index) => [word, 2 + index]))),
    OBJECT: writeInventory(WORDS.map(word => [word, 1])),
  }
}
