/** PRC and REL: tables of scripts. */
import { damaged } from '../../../io/errors.js'
import { sum } from '../../../io/numbers.js'
import { bigEndian, type ByteReader } from '../../../io/reader.js'
import { type Walk, walkInstructions } from '../../common/instructions.js'
import { isFiller } from '../../common/padding.js'

/** The opcodes whose meaning matters here, as their bytes in the file. */
export const Op = {
  load: 0x3c,
  loadBackground: 0x3d,
  loadCollisions: 0x3e,
  switchPart: 0x40,
  end: 0x51,
  showMessage: 0x52,
  name: 0x5a,
  loadMusic: 0x6e,
  play: 0x78,
  playOnChannel: 0x79,
  addBackground: 0x8f,
  loadAtSlot: 0x91,
} as const

/** b is a byte, w a word, s a string, and c a word or, after a selector other than 0, a byte. */
const OPCODES_BY_OPERANDS: Record<string, string> = {
  '': '00 1C 41 43 46 47 50 51 5C 65 66 6A 6B 6F 70 71 82',
  b: '14-1B 1E-26 32 33 4A 69 6C 7A-7C 85-8A 8C 8D 90 92 96 9B 9E A5 A6 AA',
  bb: '27 5B 68 81 84',
  bbb: '02 10 4B',
  bbw: '01 03-07',
  bw: '67 72',
  bc: '0A-0F 53 54',
  c: '9F',
  s: '3C-3E 40 5A 6E',
  bs: '42 8F 91',
  bwwww: '08 09 52',
  ww: 'A0-A4',
  wwww: '64 9D',
  wwwwwwww: '8E 9C',
  bbwww: '48',
  wbw: '73 74',
  bbwbww: '78 79',
  bbbbwww: '80',
  bbwwb: '83',
}

const OPERANDS = new Map<number, string>()
for (const [operands, ranges] of Object.entries(OPCODES_BY_OPERANDS)) {
  for (const range of ranges.split(' ')) {
    const [first = 0, last = first] = range.split('-').map(digits => parseInt(digits, 16))
    for (let opcode = first; opcode <= last; opcode++) OPERANDS.set(opcode, operands)
  }
}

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
  operands: Operand[]
}

export interface ScriptTable {
  scripts: Script[]
  /** Bytes after the last script. */
  spare: number
}

export function readScripts(stored: Buffer, hasKeys: boolean): ScriptTable {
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
  if (kind !== 'c') return kind === 'b' ? reader.u8() : reader.s16()
  const selector = reader.u8()
  return selector === 0 ? reader.s16() : { selector, index: reader.u8() }
}

export function walkScript(body: Buffer): Walk<Instruction> {
  const reader = bigEndian(body)
  return walkInstructions(reader, address => {
    const opcode = reader.u8()
    const kinds = OPERANDS.get(opcode)
    if (kinds === undefined) throw damaged('unknown opcode')
    return { address, opcode, operands: [...kinds].map(kind => readOperand(reader, kind)) }
  })
}
