/** Finds the blocks in a logic's code. Whatever is no `if` or `else` stays a jump, so that it compiles back the same. */
import { type Call, type Code, type Instruction, isRegular, type Test } from './code.js'

/** Real logics reach 48. */
const MAX_DEPTH = 200
const JUMP_BYTES = 3

export type Statement = { address: number } & (
  | ({ kind: 'action' } & Call)
  | { kind: 'goto'; target: number }
  | { kind: 'if'; tests: Test[]; then: Statement[]; otherwise?: Statement[] }
)

export interface Structure {
  statements: Statement[]
  /** The addresses that a goto names. */
  labels: Set<number>
}

class Builder {
  readonly labels = new Set<number>()
  /** The jumps that have become an `else`. */
  readonly absorbed: number[] = []
  isTooDeep = false

  constructor(
    private readonly instructions: readonly Instruction[],
    private readonly indices: ReadonlyMap<number, number>,
    private readonly keptJumps: ReadonlySet<number>,
  ) {}

  block(from: number, to: number, depth: number): Statement[] {
    const statements: Statement[] = []
    this.isTooDeep ||= depth > MAX_DEPTH
    for (let address = from; address < to && !this.isTooDeep;) {
      const instruction = this.instructions[this.indices.get(address)!]!
      const { next } = instruction
      if (instruction.kind !== 'if') {
        statements.push(
          instruction.kind === 'goto' ? this.jump(address, instruction.target) : instruction,
        )
        address = next
        continue
      }
      const { tests, target: skip } = instruction
      if (skip > to) {
        // It leaves its own block, which only a jump can say.
        statements.push({ address, kind: 'if', tests, then: [], otherwise: [this.jump(NaN, skip)] })
        address = next
        continue
      }
      const end = this.endOfElse(next, skip, to)
      if (end !== undefined) this.absorbed.push(skip - JUMP_BYTES)
      const then = this.block(next, end === undefined ? skip : skip - JUMP_BYTES, depth + 1)
      statements.push({
        address,
        kind: 'if',
        tests,
        then,
        otherwise: end === undefined ? undefined : this.block(skip, end, depth + 1),
      })
      address = end ?? skip
    }
    return statements
  }

  private jump(address: number, target: number): Statement {
    this.labels.add(target)
    return { address, kind: 'goto', target }
  }

  /** There is an `else` if the block ends by jumping forward, over a stretch that stands on its own. */
  private endOfElse(start: number, skip: number, to: number): number | undefined {
    const address = skip - JUMP_BYTES
    const jump = this.instructions[this.indices.get(address) ?? -1]
    if (address < start || jump?.kind !== 'goto' || this.keptJumps.has(address)) return undefined
    const end = jump.target
    return end > skip && end <= to && this.isClosed(start, address) && this.isClosed(skip, end)
      ? end
      : undefined
  }

  private isClosed(from: number, to: number): boolean {
    for (let index = this.indices.get(from)!; index < this.instructions.length; index++) {
      const each = this.instructions[index]!
      if (each.address >= to) break
      if (each.kind === 'if' && each.target > to) return false
    }
    return true
  }
}

/** `undefined` if no source could say the same. */
export function structureOf(code: Code): Structure | undefined {
  if (!isRegular(code)) return undefined
  const { instructions, end } = code
  const indices = new Map<number, number>()
  instructions.forEach(({ address }, index) => indices.set(address, index))
  const keptJumps = new Set<number>()
  for (let round = 0; round < MAX_DEPTH; round++) {
    const builder = new Builder(instructions, indices, keptJumps)
    const statements = builder.block(0, end, 0)
    if (builder.isTooDeep) break
    // A jump that a goto leads to needs a label, and so cannot be an `else`.
    const labelled = builder.absorbed.filter(address => builder.labels.has(address))
    if (labelled.length === 0) return { statements, labels: builder.labels }
    for (const address of labelled) keptJumps.add(address)
  }
  return undefined
}
