import { isDamage } from '../../io/errors.js'
import type { ByteReader } from '../../io/reader.js'

export interface Walk<Instruction> {
  instructions: Instruction[]
  /** Where the code stops making sense, or else its length. */
  end: number
}

/** Reads a script's instructions up to the first that is unknown or cut short. */
export function walkInstructions<Instruction>(
  reader: ByteReader,
  read: (address: number) => Instruction,
): Walk<Instruction> {
  const instructions: Instruction[] = []
  let end = 0
  try {
    for (; reader.remaining > 0; end = reader.position) instructions.push(read(end))
  } catch (error) {
    if (!isDamage(error)) throw error
  }
  return { instructions, end }
}
