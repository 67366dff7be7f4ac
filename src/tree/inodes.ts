import { crc32 } from 'node:zlib'
import { times } from '../io/numbers.js'

export const ROOT_INODE = 1

const BLOCK = 16
/** The binding passes 32 bits. The first block is the root's, and the last holds "unknown". */
const USABLE_BLOCKS = 2 ** 32 / BLOCK - 2

/**
 * Hands out runs of inode numbers by a hash of the directory's path, so that they do not depend
 * on what was visited first. Only if two runs overlap does the later visitor move.
 */
export class Inodes {
  private readonly takenBlocks = new Set<number>()

  /** The first of `count` consecutive numbers. */
  reserve(key: string, count: number): number {
    const length = Math.ceil(count / BLOCK)
    for (let attempt = 0; ; attempt++) {
      const hash = crc32(`${attempt}/${key}`)
      const first = 1 + (hash % (USABLE_BLOCKS - length))
      const blocks = times(length, index => first + index)
      if (blocks.some(block => this.takenBlocks.has(block))) continue
      for (const block of blocks) this.takenBlocks.add(block)
      return first * BLOCK
    }
  }
}
