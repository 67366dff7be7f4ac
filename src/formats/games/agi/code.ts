/** A logic's code as instructions. */
import { damaged } from '../../../io/errors.js'
import { type ByteReader, littleEndian } from '../../../io/reader.js'
import { mapInTurn } from '../../../io/tasks.js'
import { type Walk, walkInstructions } from '../../common/instructions.js'
import { ACTION_TABLES, type Opcode, SAID, TESTS } from './opcodes.js'

const Mark = { or: 0xfc, not: 0xfd, goto: 0xfe, if: 0xff } as const

/** For `said`, the values are word groups. */
export interface Call {
  opcode: Opcode
  values: number[]
}

export type Test = { isNegated: boolean } & (Call | { anyOf: Test[] })

/** The target of an `if` is where failure leads. */
export type Instruction = { address: number; next: number } & (
  | ({ kind: 'action'; target?: undefined } & Call)
  | { kind: 'goto'; target: number }
  | { kind: 'if'; tests: Test[]; target: number }
)

export interface Code extends Walk<Instruction> {
  bytes: Buffer
}

function readCall(reader: ByteReader, opcode: Opcode | undefined): Call {
  if (!opcode) throw damaged('unknown opcode')
  return { opcode, values: reader.list(opcode.operands.length, () => reader.u8()) }
}

function readTests(reader: ByteReader, closingMark: number): Test[] {
  const tests: Test[] = []
  let isNegated = false
  for (let byte = reader.u8(); byte !== closingMark; byte = reader.u8()) {
    if (byte === Mark.or) tests.push({ isNegated, anyOf: readTests(reader, Mark.or) })
    else if (byte === SAID) {
      tests.push({
        isNegated,
        opcode: TESTS[SAID]!,
        values: reader.list(reader.u8(), () => reader.u16()),
      })
    } else if (byte !== Mark.not) {
      const { opcode, values } = readCall(reader, TESTS[byte])
      tests.push({ isNegated, opcode, values })
    }
    isNegated = byte === Mark.not && !isNegated
  }
  return tests
}

export function readCode(bytes: Buffer, actions: readonly Opcode[]): Code {
  const reader = littleEndian(bytes)
  const walk = walkInstructions(reader, (address): Instruction => {
    const byte = reader.u8()
    if (byte === Mark.goto) {
      return {
        address,
        kind: 'goto',
        target: reader.s16() + reader.position,
        next: reader.position,
      }
    }
    if (byte === Mark.if) {
      const tests = readTests(reader, Mark.if)
      return {
        address,
        kind: 'if',
        tests,
        target: reader.u16() + reader.position,
        next: reader.position,
      }
    }
    const { opcode, values } = readCall(reader, actions[byte])
    return { address, kind: 'action', opcode, values, next: reader.position }
  })
  return { ...walk, bytes }
}

export function addressesIn({ instructions, end }: Code): Set<number> {
  return new Set(instructions.map(({ address }) => address)).add(end)
}

/** It makes sense to its end, and every jump leads to an instruction. */
export function isRegular(code: Code): boolean {
  if (code.end !== code.bytes.length) return false
  const addresses = addressesIn(code)
  return code.instructions.every(({ target }) => target === undefined || addresses.has(target))
}

function fits(bytes: Buffer, actions: readonly Opcode[]): boolean {
  const code = readCode(bytes, actions)
  const last = code.instructions.at(-1)
  return last?.kind === 'action' && last.opcode.name === 'return' && isRegular(code)
}

/** No file tells which interpreter a game is for, so the table under which most of its logics fit is taken. */
export async function chooseActions(logics: readonly Buffer[]): Promise<readonly Opcode[]> {
  const [usual = [], ...others] = ACTION_TABLES
  const misfitsUnder = async (actions: readonly Opcode[]): Promise<Buffer[]> =>
    (await mapInTurn(logics, bytes => (fits(bytes, actions) ? [] : [bytes]))).flat()
  let best = { actions: usual, misfits: await misfitsUnder(usual) }
  for (const actions of others) {
    if (!best.misfits.some(bytes => fits(bytes, actions))) continue
    const misfits = await misfitsUnder(actions)
    if (misfits.length < best.misfits.length) best = { actions, misfits }
  }
  return best.actions
}
