/** What the scripts reveal about the entries that they load. */
import { perKey } from '../../../io/memo.js'
import { addTo } from '../../../io/numbers.js'
import { mapInTurn } from '../../../io/tasks.js'
import { Op } from './commands.js'
import type { Group } from './disks.js'
import { type Instruction, walksIn } from './scripts.js'

/** Every name in it is in upper case. */
export interface Usage {
  /** For each sprite or sample, the backgrounds loaded with it, the likeliest first. */
  backgrounds: Map<string, string[]>
  /** Pictures whose colours stand for zones. */
  collisions: Set<string>
  /** The entries that scripts load, and the part files that they switch to. */
  loaded: Set<string>
  parts: Set<string>
}

export function nameOf(bytes: Buffer): string {
  return bytes.toString('latin1').trim().toUpperCase()
}

/** The entry or file that an instruction names, or ''. */
export function namedIn({ opcode, operands }: Instruction): string {
  const last = operands.at(-1)
  return Buffer.isBuffer(last) && opcode !== Op.name ? nameOf(last) : ''
}

function learnFrom(
  instructions: readonly Instruction[],
  usage: Usage,
  afterthoughts: [string, string][],
): void {
  let background: string | undefined
  let waiting: string[] = []
  for (const instruction of instructions) {
    const { opcode } = instruction
    const name = namedIn(instruction)
    if (!name) continue
    if (opcode === Op.switchPart) usage.parts.add(name)
    else usage.loaded.add(name)
    if (opcode === Op.loadCollisions) usage.collisions.add(name)
    else if (
      opcode === Op.loadBackground ||
      (opcode === Op.addBackground && background === undefined)
    ) {
      background = name
      for (const sprite of waiting) afterthoughts.push([sprite, name])
      waiting = []
    } else if (opcode === Op.load || opcode === Op.loadAtSlot) {
      if (background === undefined) waiting.push(name)
      else addTo(usage.backgrounds, name, background)
    }
  }
}

export const usageIn = perKey(async (group: Group, isFutureWars: boolean): Promise<Usage> => {
  const usage: Usage = {
    backgrounds: new Map(),
    collisions: new Set(),
    loaded: new Set(),
    parts: new Set(),
  }
  // A background loaded after the sprite counts, but for less than any loaded before it.
  const afterthoughts: [string, string][] = []
  await mapInTurn(group, async resource => {
    for (const instructions of await walksIn(resource, isFutureWars)) {
      learnFrom(instructions, usage, afterthoughts)
    }
  })
  for (const [sprite, background] of afterthoughts) addTo(usage.backgrounds, sprite, background)
  return usage
})
