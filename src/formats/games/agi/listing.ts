/** Logic code as a labelled listing. */
import { damaged } from '../../../io/errors.js'
import { hex } from '../../../io/numbers.js'
import { type ByteReader, littleEndian } from '../../../io/reader.js'
import { type Walk, walkInstructions } from '../../common/instructions.js'
import { byteLines, oneLine } from '../../common/text-siblings.js'
import { ACTION_TABLES, type Opcode, SAID, TESTS } from './opcodes.js'

const Mark = { or: 0xfc, not: 0xfd, goto: 0xfe, if: 0xff } as const

/** What the numbers in the code stand for. */
export interface Glossary {
  messages: ReadonlyMap<number, string>
  words: ReadonlyMap<number, string>
  items: readonly string[]
}

interface Instruction {
  address: number
  text: string
  target?: number
}

/** A message may be long and quoted any number of times. */
const LONGEST_QUOTE = 2000

const quoted = (text: string): string =>
  `"${oneLine(text.slice(0, LONGEST_QUOTE)).replaceAll('"', '\\"')}"`
const label = (address: number): string => `L${address < 0 ? '-' : ''}${hex(Math.abs(address), 4)}`

class Disassembler {
  private readonly reader: ByteReader

  constructor(
    code: Buffer,
    private readonly actions: readonly Opcode[],
    private readonly glossary: Glossary,
  ) {
    this.reader = littleEndian(code)
  }

  walk(): Walk<Instruction> {
    return walkInstructions(this.reader, address => ({ address, ...this.instruction() }))
  }

  private instruction(): Omit<Instruction, 'address'> {
    const { reader } = this
    const byte = reader.u8()
    if (byte !== Mark.goto && byte !== Mark.if) return { text: this.call(this.actions[byte]) }
    const text = byte === Mark.if ? `if ${this.tests(Mark.if).join(' && ')} else ` : ''
    const target = (byte === Mark.if ? reader.u16() : reader.s16()) + reader.position
    return { text: `${text}goto ${label(target)}`, target }
  }

  private tests(closingMark: number): string[] {
    const tests: string[] = []
    for (let byte = this.reader.u8(), not = ''; byte !== closingMark; byte = this.reader.u8()) {
      if (byte === Mark.not) not = not ? '' : '!'
      else {
        tests.push(
          not + (byte === Mark.or ? `(${this.tests(Mark.or).join(' || ')})` : this.test(byte)),
        )
        not = ''
      }
    }
    return tests
  }

  private test(byte: number): string {
    if (byte !== SAID) return this.call(TESTS[byte])
    const words = this.reader.list(this.reader.u8(), () => {
      const group = this.reader.u16()
      const word = this.glossary.words.get(group)
      return word === undefined ? group : quoted(word)
    })
    return `said(${words.join(', ')})`
  }

  private call(opcode: Opcode | undefined): string {
    if (!opcode) throw damaged('unknown opcode')
    return `${opcode.name}(${[...opcode.operands].map(kind => this.operand(kind, this.reader.u8())).join(', ')})`
  }

  private operand(kind: string, value: number): string {
    if (kind === 'n') return String(value)
    const text =
      kind === 'm'
        ? this.glossary.messages.get(value)
        : kind === 'i'
          ? this.glossary.items[value]
          : undefined
    return `${kind}${value}${text === undefined ? '' : ` ${quoted(text)}`}`
  }
}

function addressesIn({ instructions, end }: Walk<Instruction>): Set<number> {
  return new Set([...instructions.map(({ address }) => address), end])
}

function isRegular({ instructions, end }: Walk<Instruction>, code: Buffer): boolean {
  const addresses = addressesIn({ instructions, end })
  return (
    end === code.length &&
    instructions.every(({ target }) => target === undefined || addresses.has(target))
  )
}

function bestWalk(code: Buffer, glossary: Glossary): Walk<Instruction> {
  let usual: Walk<Instruction> | undefined
  for (const actions of ACTION_TABLES) {
    const walk = new Disassembler(code, actions, glossary).walk()
    if (isRegular(walk, code)) return walk
    usual ??= walk
  }
  return usual!
}

export function* listingLines(code: Buffer, glossary: Glossary): Generator<string> {
  const { instructions, end } = bestWalk(code, glossary)
  const targets = new Set(instructions.map(({ target }) => target))
  const addresses = addressesIn({ instructions, end })
  for (const { address, text, target } of instructions) {
    if (targets.has(address)) yield `${label(address)}:`
    const isStray = target !== undefined && !addresses.has(target)
    yield `  ${hex(address, 4)}  ${text}${isStray ? '  ; no instruction starts there' : ''}`
  }
  if (targets.has(end)) yield `${label(end)}:`
  yield* byteLines(code, end)
}
