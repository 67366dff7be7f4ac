/** Smacker's Huffman trees. */
import { damaged } from '../../../io/errors.js'
import { times } from '../../../io/numbers.js'
import type { Bits } from './bits.js'

const MAX_DEPTH = 500
const LENGTH_BITS = 4
const LENGTH_MASK = (1 << LENGTH_BITS) - 1
const SLOTS = 3

export class Tree {
  /** By leaf. */
  readonly values: Int32Array
  /** Depth first. A branch holds where its 1 side starts, and a leaf the complement of its number. */
  private readonly nodes: Int32Array
  /** By the next bits: the node that they lead to, and how many of them that takes. */
  private readonly shortcuts: Int32Array
  private readonly mask: number

  /** An absent tree is one leaf of 0. `spare` values are added that no code leads to. */
  constructor(
    bits: Bits | undefined,
    maxLeaves: number,
    quickBits: number,
    readLeaf: () => number,
    spare = 0,
  ) {
    const nodes: number[] = []
    const values: number[] = []
    const shortcuts = new Int32Array(1 << quickBits)
    function readNode(code: number, depth: number): void {
      if (depth > MAX_DEPTH || values.length === maxLeaves) {
        throw damaged('one of its trees is too large')
      }
      bits?.check()
      const index = nodes.length
      const isBranch = bits?.take(1)
      nodes.push(~values.length)
      if (isBranch) {
        readNode(code, depth + 1)
        nodes[index] = nodes.length
        readNode(code | (1 << depth), depth + 1)
      } else values.push(bits ? readLeaf() : 0)
      if (depth > quickBits || (isBranch && depth < quickBits)) return
      const shortcut = ((isBranch ? index : nodes[index]!) << LENGTH_BITS) | depth
      for (let at = code; at < shortcuts.length; at += 1 << depth) shortcuts[at] = shortcut
    }
    readNode(0, 0)
    bits?.take(1)
    this.values = new Int32Array(values.length + spare)
    this.values.set(values)
    this.nodes = Int32Array.from(nodes)
    this.shortcuts = shortcuts
    this.mask = shortcuts.length - 1
  }

  get bytes(): number {
    return this.values.byteLength + this.nodes.byteLength + this.shortcuts.byteLength
  }

  read(bits: Bits): number {
    const shortcut = this.shortcuts[bits.peek() & this.mask]!
    bits.position += shortcut & LENGTH_MASK
    const node = shortcut >> LENGTH_BITS
    return this.values[node < 0 ? ~node : this.leafBelow(node, bits)]!
  }

  private leafBelow(branch: number, bits: Bits): number {
    const { nodes } = this
    let node = branch
    do node = bits.take(1) ? nodes[node]! : node + 1
    while (nodes[node]! >= 0)
    return ~nodes[node]!
  }
}

export function readByteTree(bits: Bits): Tree {
  return new Tree(bits.take(1) ? bits : undefined, 256, 8, () => bits.take(8))
}

/** Three of its leaves stand for the last three words read, and hold them as their values. */
export class WordTree {
  readonly tree: Tree
  private readonly values: Int32Array
  private readonly newest: number
  private readonly middle: number
  private readonly oldest: number

  constructor(bits: Bits) {
    const isPresent = bits.take(1) === 1
    const [low, high] = isPresent ? [readByteTree(bits), readByteTree(bits)] : []
    const markers = isPresent ? times(SLOTS, () => bits.take(16)) : []
    const slots: (number | undefined)[] = []
    let leaves = 0
    const readLeaf = (): number => {
      const word = low!.read(bits) | (high!.read(bits) << 8)
      const slot = markers.indexOf(word)
      if (slot >= 0) slots[slot] = leaves
      leaves++
      return slot < 0 ? word : 0
    }
    this.tree = new Tree(isPresent ? bits : undefined, 0x10000 + SLOTS, 13, readLeaf, SLOTS)
    this.values = this.tree.values
    const leafOf = (slot: number): number => slots[slot] ?? this.values.length - SLOTS + slot
    this.newest = leafOf(0)
    this.middle = leafOf(1)
    this.oldest = leafOf(2)
  }

  startFrame(): void {
    for (const leaf of [this.newest, this.middle, this.oldest]) this.values[leaf] = 0
  }

  read(bits: Bits): number {
    const { values, newest, middle } = this
    const word = this.tree.read(bits)
    if (word !== values[newest]) {
      values[this.oldest] = values[middle]!
      values[middle] = values[newest]!
      values[newest] = word
    }
    return word
  }
}
