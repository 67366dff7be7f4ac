import { crc32 } from 'node:zlib'
import { roundUp, times } from '../io/numbers.js'

export const ROOT_INODE = 1

const BLOCK = 128
/** fuse-native passes 32 bits. The first block is the root's, and the last holds "unknown". */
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

/** The numbers of a folder whose names come and go. Each name takes `stride` of them. */
export class Numbering {
  private readonly spare: number[] = []
  private runs = 0

  constructor(
    private readonly inodes: Inodes,
    private readonly key: string,
    private readonly stride: number,
  ) {}

  /** Reserves one run for as many of `count` new names as there are no spare numbers for. */
  prepare(count: number): void {
    const length = roundUp((count - this.spare.length) * this.stride, BLOCK)
    if (length <= 0) return
    const first = this.inodes.reserve(`${this.runs}/${this.key}`, length)
    this.runs++
    for (let offset = length - this.stride; offset >= 0; offset -= this.stride) {
      this.spare.push(first + offset)
    }
  }

  take(): number {
    return this.spare.pop()!
  }

  release(inode: number): void {
    this.spare.push(inode)
  }
}
