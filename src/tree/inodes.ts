import { crc32 } from 'node:zlib'
import { roundUp, times } from '../io/numbers.js'

export const ROOT_INODE = 1

const BLOCK = 16
/** The binding passes 32 bits. The first block is the root's, and the last holds "unknown". */
const USABLE_BLOCKS = 2 ** 32 / BLOCK - 2

/**
 * Hands out runs of inode numbers by a hash of the directory's path, so that they do not depend
 * on what was visited first. Only if two runs overlap does the later visitor move.
 */
export class Inodes {
  /** For each block that is taken, a second hash of the key that has it. */
  private readonly owners = new Map<number, number>()

  /** The first of `count` consecutive numbers. The same key gets the same ones again. */
  reserve(key: string, count: number): number {
    const length = Math.ceil(count / BLOCK)
    const owner = crc32([...key].reverse().join('')) >> 2
    for (let attempt = 0; ; attempt++) {
      const first = 1 + (crc32(`${attempt}/${key}`) % (USABLE_BLOCKS - length))
      const blocks = times(length, index => first + index)
      if (blocks.some(block => (this.owners.get(block) ?? owner) !== owner)) continue
      for (const block of blocks) this.owners.set(block, owner)
      return first * BLOCK
    }
  }
}

/** The numbers of a folder's names. If the folder changes, each name that stays keeps its own. */
export class Numbering {
  private numbers = new Map<string, number>()
  private readonly spare: number[] = []
  private runs = 0

  constructor(
    private readonly inodes: Inodes,
    private readonly key: string,
  ) {}

  assign(names: readonly string[]): number[] {
    const present = new Set(names)
    for (const [name, number] of this.numbers) if (!present.has(name)) this.spare.push(number)
    const lacking = names.filter(name => !this.numbers.has(name)).length - this.spare.length
    if (lacking > 0) {
      const first = this.inodes.reserve(
        this.runs++ === 0 ? this.key : `${this.runs}/${this.key}`,
        lacking,
      )
      for (let index = roundUp(lacking, BLOCK); index-- > 0;) this.spare.push(first + index)
    }
    this.numbers = new Map(names.map(name => [name, this.numbers.get(name) ?? this.spare.pop()!]))
    return [...this.numbers.values()]
  }
}
