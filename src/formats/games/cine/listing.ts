import type { Decoder } from '../../../io/code-pages.js'
import { hex } from '../../../io/numbers.js'
import { byteLines, oneLine } from '../../common/text-siblings.js'
import { Op } from './commands.js'
import { type Instruction, type Script, walkScript } from './scripts.js'

const VERBS = ['examine', 'take', 'inventory', 'use', 'operate', 'speak']
const KEY_NAMES = ['verb', 'object', 'second']
const ANY_KEY = 0xffff
const FIELDS = [undefined, 'x', 'y', 'depth', 'frame', 'state', 'part']
const FILE_KINDS = ['PRC', 'REL', 'OBJ', 'MSG']
const SELECTORS: Record<number, (index: number) => string> = {
  1: index => `local[${index}]`,
  2: index => `global[${index}]`,
  3: () => 'mouseX',
  4: () => 'mouseY',
  5: index => `random(${index})`,
  8: index => `packedSize(${index})`,
  9: index => `unpackedSize(${index})`,
}

function numberText(value: number, meaning: string | undefined): string {
  if (meaning === undefined) return String(value)
  if (meaning === 'label') return `label${value}`
  if (['local', 'global', 'object'].includes(meaning)) return `${meaning}[${value}]`
  const unnamed = `${meaning}: ${value}`
  if (meaning === 'field') return FIELDS[value] ?? unnamed
  if (meaning === 'kind') return FILE_KINDS[value] ?? unnamed
  return unnamed
}

function instructionText({ opcode, command, operands }: Instruction, decode: Decoder): string {
  if (!command) return `skipped ${hex(opcode, 2)}`
  // The commands on globals take every other variable for a global.
  const highestSelector = command.operands[0]?.meaning === 'global' ? 2 : Infinity
  const texts = operands.map((operand, index) => {
    if (typeof operand === 'number') return numberText(operand, command.operands[index]!.meaning)
    if (Buffer.isBuffer(operand)) return `"${oneLine(decode(operand))}"`
    return (
      SELECTORS[Math.min(operand.selector, highestSelector)]?.(operand.index) ??
      `[${operand.selector}:${operand.index}]`
    )
  })
  return `${command.name}(${texts.join(', ')})`
}

export function* listingLines(
  scripts: readonly Script[],
  isFutureWars: boolean,
  decode: Decoder,
): Generator<string> {
  for (const { number, keys, body } of scripts) {
    const conditions = keys.map(
      (key, index) =>
        `, ${KEY_NAMES[index]} ${key === ANY_KEY ? 'any' : (index === 0 && VERBS[key]) || key}`,
    )
    yield `script ${number}${conditions.join('')}:`
    const { instructions, end } = walkScript(body, isFutureWars)
    for (const instruction of instructions) {
      const { opcode, address, operands } = instruction
      yield opcode === Op.label
        ? `label${operands[0] as number}:`
        : `  ${hex(address, 4)}  ${instructionText(instruction, decode)}`
    }
    yield* byteLines(body, end)
  }
}
