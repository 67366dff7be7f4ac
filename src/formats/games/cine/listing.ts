import type { Decoder } from '../../../io/code-pages.js'
import { hex } from '../../../io/numbers.js'
import { byteLines, oneLine } from '../../common/text-siblings.js'
import { Op, type Operand, type Script, walkScript } from './scripts.js'

const NAMES = new Map<number, string>(Object.entries(Op).map(([name, opcode]) => [opcode, name]))
const KEY_NAMES = ['verb', 'object', 'second']
const ANY_KEY = 0xffff

function operandText(operand: Operand, decode: Decoder): string {
  if (typeof operand === 'number') return String(operand)
  return Buffer.isBuffer(operand)
    ? `"${oneLine(decode(operand))}"`
    : `[${operand.selector}:${operand.index}]`
}

export function* listingLines(scripts: readonly Script[], decode: Decoder): Generator<string> {
  for (const { number, keys, body } of scripts) {
    const conditions = keys.map(
      (key, index) => `, ${KEY_NAMES[index]} ${key === ANY_KEY ? 'any' : key}`,
    )
    yield `script ${number}${conditions.join('')}:`
    const { instructions, end } = walkScript(body)
    for (const { address, opcode, operands } of instructions) {
      const name = NAMES.get(opcode) ?? `op${hex(opcode, 2)}`
      yield `  ${hex(address, 4)}  ${name}(${operands.map(operand => operandText(operand, decode)).join(', ')})`
    }
    yield* byteLines(body, end)
  }
}
