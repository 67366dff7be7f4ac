/** Huffman trees in Smacker's form. */
import type { BitWriter } from './bits.js'

type Node = { weight: number } & ({ value: number } | { sides: [Node, Node] })

function treeFor(values: Iterable<number>): Node {
  const counts = new Map<number, number>()
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1)
  // FFmpeg refuses a video whose trees are all absent, so an unused one gets a leaf.
  if (counts.size === 0) counts.set(0, 1)
  const leaves: Node[] = [...counts]
    .map(([value, weight]) => ({ value, weight }))
    .sort((a, b) => b.weight - a.weight)
  const branches: Node[] = []
  let used = 0
  const lightest = (): Node =>
    (leaves.at(-1)?.weight ?? Infinity) <= (branches[used]?.weight ?? Infinity)
      ? leaves.pop()!
      : branches[used++]!
  while (leaves.length + branches.length - used > 1) {
    const sides: [Node, Node] = [lightest(), lightest()]
    branches.push({ sides, weight: sides[0].weight + sides[1].weight })
  }
  return lightest()
}

export class HuffmanCode {
  readonly codes = new Map<number, number[]>()
  private readonly root: Node

  constructor(values: Iterable<number>) {
    const visit = (node: Node, code: number[]): void => {
      if ('value' in node) this.codes.set(node.value, code)
      else node.sides.forEach((side, bit) => visit(side, [...code, bit]))
    }
    this.root = treeFor(values)
    visit(this.root, [])
  }

  put(bits: BitWriter, value: number): void {
    for (const bit of this.codes.get(value)!) bits.put(bit, 1)
  }

  putShape(bits: BitWriter, putLeaf: (value: number) => void): void {
    const visit = (node: Node): void => {
      bits.put(Number('sides' in node), 1)
      if ('value' in node) putLeaf(node.value)
      else node.sides.forEach(visit)
    }
    visit(this.root)
    bits.put(0, 1)
  }

  putAsByteTree(bits: BitWriter): void {
    bits.put(1, 1)
    this.putShape(bits, value => bits.put(value, 8))
  }

  putAsWordTree(bits: BitWriter, markers: readonly number[]): void {
    const words = [...this.codes.keys()]
    const low = new HuffmanCode(words.map(word => word & 0xff))
    const high = new HuffmanCode(words.map(word => word >> 8))
    bits.put(1, 1)
    for (const half of [low, high]) half.putAsByteTree(bits)
    for (const marker of markers) bits.put(marker, 16)
    this.putShape(bits, word => {
      low.put(bits, word & 0xff)
      high.put(bits, word >> 8)
    })
  }
}
