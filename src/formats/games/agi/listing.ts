/** Logic code as a labelled listing. */
import { hex } from '../../../io/numbers.js'
import { byteLines, oneLine } from '../../common/text-siblings.js'
import { addressesIn, type Call, type Code, type Instruction, type Test } from './code.js'

/** What the numbers in the code stand for. */
export interface Glossary {
  messages: ReadonlyMap<number, string>
  /** The first word of each group, and the first that is in no other. */
  words: ReadonlyMap<number, string>
  soleWords: ReadonlyMap<number, string>
  items: readonly string[]
}

/** A message may be long and quoted any number of times. */
export const LONGEST_QUOTE = 2000

export const quoted = (text: string): string => `"${oneLine(text).replaceAll('"', '\\"')}"`
const label = (address: number): string => `L${address < 0 ? '-' : ''}${hex(Math.abs(address), 4)}`

/** An operand without any name. */
export function bareOperand(kind: string, value: number): string {
  if (kind === 'd') return String((value << 24) >> 24)
  return kind === 'n' ? String(value) : kind + value
}

/** The message or the inventory item that an operand stands for. */
function textBehind(kind: string, value: number, glossary: Glossary): string | undefined {
  if (kind === 'm') return glossary.messages.get(value)
  return kind === 'i' ? glossary.items[value] : undefined
}

function callText({ opcode: { name, operands }, values }: Call, glossary: Glossary): string {
  const { words } = glossary
  const texts = values.map((value, index) => {
    const kind = operands[index]
    if (!kind) return words.has(value) ? quoted(words.get(value)!) : value
    const text = textBehind(kind, value, glossary)
    return (
      bareOperand(kind, value) +
      (text === undefined ? '' : ` ${quoted(text.slice(0, LONGEST_QUOTE))}`)
    )
  })
  return `${name}(${texts.join(', ')})`
}

function testsText(tests: readonly Test[], joint: string, glossary: Glossary): string {
  const textOf = (test: Test): string =>
    'anyOf' in test ? `(${testsText(test.anyOf, ' || ', glossary)})` : callText(test, glossary)
  return tests.map(test => (test.isNegated ? '!' : '') + textOf(test)).join(joint)
}

function instructionText(instruction: Instruction, glossary: Glossary): string {
  if (instruction.kind === 'action') return callText(instruction, glossary)
  const condition =
    instruction.kind === 'if' ? `if ${testsText(instruction.tests, ' && ', glossary)} else ` : ''
  return `${condition}goto ${label(instruction.target)}`
}

export function* listingLines(code: Code, glossary: Glossary): Generator<string> {
  const { instructions, end, bytes } = code
  const targets = new Set(instructions.map(({ target }) => target))
  const addresses = addressesIn(code)
  for (const instruction of instructions) {
    const { address, target } = instruction
    if (targets.has(address)) yield `${label(address)}:`
    const isStray = target !== undefined && !addresses.has(target)
    yield `  ${hex(address, 4)}  ${instructionText(instruction, glossary)}${isStray ? '  ; no instruction starts there' : ''}`
  }
  if (targets.has(end)) yield `${label(end)}:`
  yield* byteLines(bytes, end)
}
