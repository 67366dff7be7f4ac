/** What the scripts and the music reveal about the entries that they load. */
import { unlessDamaged } from '../../../io/errors.js'
import { mapInTurn, perKey } from '../../../io/tasks.js'
import { readForText } from '../../common/text-siblings.js'
import { readModule } from './music.js'
import { extensionOf, type Resource } from './part.js'
import { type Instruction, Op, readScripts, type ScriptTable, walkScript } from './scripts.js'

const MUSIC_EXTENSIONS = ['DAT', 'MIG', '']

/** Every name in it is in upper case. */
export interface Usage {
  /** For each sprite or sample, the backgrounds loaded with it, the likeliest first. */
  backgrounds: Map<string, string[]>
  /** For each sample, the period operand of the first command that plays it. */
  periods: Map<string, number>
  instruments: Set<string>
  /** The entries that scripts load, and the part files that they switch to. */
  loaded: Set<string>
  parts: Set<string>
}

export function nameOf(bytes: Buffer): string {
  return bytes.toString('latin1').trim().toUpperCase()
}

function learnFrom(
  instructions: readonly Instruction[],
  usage: Usage,
  afterthoughts: [string, string][],
): void {
  const slots = new Map<number, string>()
  let background: string | undefined
  let waiting: string[] = []
  for (const { opcode, operands } of instructions) {
    const last = operands.at(-1)
    const name = Buffer.isBuffer(last) ? nameOf(last) : ''
    if (name && opcode !== Op.name) {
      ;(opcode === Op.switchPart ? usage.parts : usage.loaded).add(name)
    }
    if (opcode === Op.loadBackground || (opcode === Op.addBackground && background === undefined)) {
      background = name
      for (const sprite of waiting) afterthoughts.push([sprite, name])
      waiting = []
    } else if (opcode === Op.load || opcode === Op.loadAtSlot) {
      if (!usage.backgrounds.has(name)) usage.backgrounds.set(name, [])
      if (background === undefined) waiting.push(name)
      else usage.backgrounds.get(name)!.push(background)
      if (opcode === Op.loadAtSlot) slots.set(operands[0] as number, name)
    } else if (opcode === Op.play || opcode === Op.playOnChannel) {
      const sample = slots.get(operands[0] as number)
      if (sample && !usage.periods.has(sample)) usage.periods.set(sample, operands[2] as number)
    }
  }
}

export async function scriptsIn(resource: Resource): Promise<ScriptTable> {
  return readScripts(await readForText(resource.bytes), extensionOf(resource) === 'REL')
}

export const usageIn = perKey(async (resources: readonly Resource[]): Promise<Usage> => {
  const usage: Usage = {
    backgrounds: new Map(),
    periods: new Map(),
    instruments: new Set(),
    loaded: new Set(),
    parts: new Set(),
  }
  // A background loaded after the sprite counts, but for less than any loaded before it.
  const afterthoughts: [string, string][] = []
  await mapInTurn(resources, resource =>
    unlessDamaged(async () => {
      const extension = extensionOf(resource)
      if (extension === 'PRC' || extension === 'REL') {
        for (const { body } of (await scriptsIn(resource)).scripts) {
          learnFrom(walkScript(body).instructions, usage, afterthoughts)
        }
      } else if (MUSIC_EXTENSIONS.includes(extension)) {
        for (const { name } of (await readModule(resource.bytes))?.instruments ?? []) {
          usage.instruments.add(nameOf(name))
        }
      }
    }),
  )
  for (const [sprite, background] of afterthoughts) usage.backgrounds.get(sprite)!.push(background)
  return usage
})
