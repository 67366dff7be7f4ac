/** PRC and REL: tables of scripts. */
import { unlessDamaged } from '../../../io/errors.js'
import { sum } from '../../../io/numbers.js'
import { bigEndian, type ByteReader } from '../../../io/reader.js'
import { type Walk, walkInstructions } from '../../common/instructions.js'
import { isFiller } from '../../common/padding.js'
import { readForText } from '../../common/text-siblings.js'
import { type Command, COMMANDS } from './commands.js'
import { extensionOf, type Resource } from './part.js'

/** The Sony CD's AUTO00.PRC has each byte rotated, which turns its count of 50 into this. */
const ROTATED_COUNT = 0x19

export interface Script {
  number: number
  /** For a relation: its verb, object and second object. */
  keys: number[]
  body: Buffer
}

export type Operand = number | Buffer | { selector: number; index: number }

export interface Instruction {
  address: number
  opcode: number
  /** None for a byte that the engine skips. */
  command: Command | undefined
  operands: Operand[]
}

export interface ScriptTable {
  scripts: Script[]
  /** Bytes after the last script. */
  spare: number
}

function readScripts(stored: Buffer, hasKeys: boolean): ScriptTable {
  const read = (bytes: Buffer): ScriptTable => {
    const reader = bigEndian(bytes)
    const rows = reader.list(reader.u16(), () => ({
      size: reader.u16(),
      keys: reader.list(hasKeys ? 3 : 0, () => reader.u16()),
    }))
    const bodies = bigEndian(reader.take(sum(rows.map(row => row.size))))
    const scripts = rows.map(({ size, keys }, number) => ({
      number,
      keys,
      body: bodies.take(size),
    }))
    return { scripts: scripts.filter(script => script.body.length > 0), spare: reader.remaining }
  }
  if (hasKeys || bigEndian(stored).u16() !== ROTATED_COUNT) return read(stored)
  const rotated = Buffer.from(stored.map(byte => (byte << 1) | (byte >> 7)))
  try {
    const plain = read(stored)
    return stored.subarray(stored.length - plain.spare + 1).every(isFiller) ? plain : read(rotated)
  } catch {
    return read(rotated)
  }
}

function readOperand(reader: ByteReader, kind: string): Operand {
  if (kind === 's') return reader.terminated()
  if (kind === 'b') return reader.u8()
  if (kind === 'u') return reader.u16()
  if (kind !== 'v') return reader.s16()
  const selector = reader.u8()
  return selector === 0 ? reader.s16() : { selector, index: reader.u8() }
}

export function walkScript(body: Buffer, isFutureWars: boolean): Walk<Instruction> {
  const reader = bigEndian(body)
  return walkInstructions(reader, address => {
    const opcode = reader.u8()
    const known = COMMANDS.get(opcode)
    const command = known?.isStealthOnly && isFutureWars ? undefined : known
    return {
      address,
      opcode,
      command,
      operands: command?.operands.map(({ width }) => readOperand(reader, width)) ?? [],
    }
  })
}

export function holdsScripts(resource: Resource): boolean {
  return ['PRC', 'REL'].includes(extensionOf(resource))
}

export async function scriptsIn(resource: Resource): Promise<ScriptTable> {
  return readScripts(await readForText(resource.bytes), extensionOf(resource) === 'REL')
}

/** Each script's instructions. A broken table has none. */
export async function walksIn(resource: Resource, isFutureWars: boolean): Promise<Instruction[][]> {
  const table = holdsScripts(resource) ? await unlessDamaged(() => scriptsIn(resource)) : undefined
  return table?.scripts.map(({ body }) => walkScript(body, isFutureWars).instructions) ?? []
}
