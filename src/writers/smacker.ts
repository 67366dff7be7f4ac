import { HAS_PALETTE, TRACKS } from '../formats/common/smacker-header.js'
import { Descriptor } from '../formats/games/smacker/frames.js'
import { Block } from '../formats/games/smacker/picture.js'
import { fixed, join, le32 } from '../io/fields.js'
import { roundUp, sum, times } from '../io/numbers.js'
import type { Rgb } from '../media/palette.js'
import { BitWriter } from './bits.js'
import { HuffmanCode } from './huffman.js'
import { type Picture, runsIn } from './picture.js'

const Trees = { maps: 0, colours: 1, full: 2, types: 3, plainBit: 4 } as const
const LONGEST_SHORT_RUN = 59

type Token = [tree: number, word: number]

interface Coded {
  /** The type word, without its run. */
  type: number
  detailBits: number[]
  tokens: Token[]
}

export interface SmackerTrack {
  rate: number
  bits: 8 | 16
  channels: 1 | 2
  samples: Buffer
  isPlain?: boolean
}

export interface SmackerOptions {
  version?: 2 | 4
  /** In 1/100,000 s. */
  frameTime?: number
  tracks?: SmackerTrack[]
  /** How many times the frames and their sound are there. */
  loops?: number
}

function blockAt({ width, pixels }: Picture, index: number): Buffer {
  const start = 4 * (Math.floor(index / (width >> 2)) * width + (index % (width >> 2)))
  return join(times(4, y => pixels.subarray(start + y * width, start + y * width + 4)))
}

function codeBlock(block: Buffer, before: Buffer | undefined, version: number): Coded {
  const [low = 0, high, third] = new Set(block)
  if (before?.equals(block)) return { type: Block.unchanged, detailBits: [], tokens: [] }
  if (high === undefined) return { type: Block.solid | (low << 8), detailBits: [], tokens: [] }
  if (third === undefined) {
    const map = block.reduce((bits, index, at) => bits | (Number(index === high) << at), 0)
    return {
      type: Block.twoColours,
      detailBits: [],
      tokens: [
        [Trees.colours, low | (high << 8)],
        [Trees.maps, map],
      ],
    }
  }
  const isTall = version === 4 && block.every((index, at) => index === block[at & ~4])
  const isDoubled = isTall && block.every((index, at) => index === block[at & ~1])
  const words = (isTall ? [0, 8] : [0, 4, 8, 12]).flatMap(at =>
    isDoubled
      ? block[at]! | (block[at + 2]! << 8)
      : [block.readUInt16LE(at + 2), block.readUInt16LE(at)],
  )
  const version4Bits = isDoubled ? [1] : [0, Number(isTall)]
  const detailBits = version === 2 ? [] : version4Bits
  return { type: Block.full, detailBits, tokens: words.map(word => [Trees.full, word]) }
}

function tokensOf(frame: Picture, before: Picture | undefined, version: number): Token[] {
  const blocks = times((frame.width >> 2) * (frame.height >> 2), index =>
    codeBlock(blockAt(frame, index), before && blockAt(before, index), version),
  )
  const kinds = blocks.map(
    ({ type, detailBits }) => type + 0x10000 * parseInt(`1${detailBits.join('')}`, 2),
  )
  return runsIn(kinds, LONGEST_SHORT_RUN).flatMap(({ x, length }): Token[] => [
    [Trees.types, blocks[x]!.type | ((length - 1) << 2)],
    ...blocks[x]!.detailBits.map((bit): Token => [Trees.plainBit, bit]),
    ...blocks.slice(x, x + length).flatMap(block => block.tokens),
  ])
}

/** Puts a marker in place of each word that is one of its tree's last three. */
function withEscapes(tokens: readonly Token[], markers: readonly number[][]): Token[] {
  const recent = markers.map(() => [0, 0, 0])
  return tokens.map(([tree, word]) => {
    const slots = recent[tree]
    const slot = slots?.indexOf(word) ?? -1
    if (slots && slot !== 0) recent[tree] = [word, slots[0]!, slots[1]!]
    return [tree, slot < 0 ? word : markers[tree]![slot]!]
  })
}

function wordsIn(frames: readonly Token[][], tree: number): number[] {
  return frames.flatMap(tokens => tokens.filter(token => token[0] === tree).map(token => token[1]))
}

function unusedWords(words: readonly number[]): number[] {
  const used = new Set(words)
  const free: number[] = []
  for (let word = 0xffff; free.length < 3; word--) if (!used.has(word)) free.push(word)
  return free
}

function soundPart({ bits: depth, channels, isPlain }: SmackerTrack, samples: Buffer): Buffer {
  if (isPlain) return join(le32(4 + samples.length), samples)
  const width = depth / 8
  const levels = times(samples.length / width, at => samples.readUIntLE(at * width, width))
  const steps = levels
    .slice(channels)
    .flatMap((level, at) => times(width, byte => ((level - levels[at]!) >> (8 * byte)) & 0xff))
  const codes = times(
    channels * width,
    tree => new HuffmanCode(steps.filter((_, at) => at % (channels * width) === tree)),
  )
  const bits = new BitWriter()
  bits.put(1 | ((channels - 1) << 1) | ((width - 1) << 2), 3)
  for (const code of codes) code.putAsByteTree(bits)
  for (const level of levels.slice(0, channels).reverse()) {
    bits.put(depth === 16 ? (level >> 8) | (level << 8) : level, depth)
  }
  steps.forEach((step, at) => codes[at % codes.length]!.put(bits, step))
  const packed = inWords(bits.finish())
  return join(le32(8 + packed.length, samples.length), packed)
}

const inWords = (bytes: Buffer): Buffer => fixed(bytes, roundUp(bytes.length + 1, 4))

function palettePart(colours: readonly Rgb[]): Buffer {
  const part = inWords(
    join(
      0,
      colours.flatMap(colour => colour.map(level => level >> 2)),
      colours.length < 256 ? [0xff, 0xff] : [],
    ),
  )
  return part.fill(part.length / 4, 0, 1)
}

function descriptorOf({ rate, bits, channels, isPlain }: SmackerTrack): number {
  return (
    rate |
    Descriptor.exists |
    (isPlain ? 0 : Descriptor.packed) |
    (bits === 16 ? Descriptor.wide : 0) |
    (channels === 2 ? Descriptor.stereo : 0)
  )
}

/** Each track is spread evenly over the frames. */
export function writeSmacker(
  frames: readonly Picture[],
  colours: readonly Rgb[],
  { version = 2, frameTime = 6666, tracks = [], loops = 1 }: SmackerOptions = {},
): Buffer {
  const plain = frames.map((frame, index) => tokensOf(frame, frames[index - 1], version))
  const markers = times(4, tree => unusedWords(wordsIn(plain, tree)))
  const escaped = plain.map(tokens => withEscapes(tokens, markers))
  const codes = times(4, tree => new HuffmanCode(wordsIn(escaped, tree)))
  const trees = new BitWriter()
  codes.forEach((code, tree) => code.putAsWordTree(trees, markers[tree]!))

  const coded = escaped.map((tokens, index) => {
    const bits = new BitWriter()
    for (const [tree, word] of tokens) {
      if (tree === Trees.plainBit) bits.put(word, 1)
      else codes[tree]!.put(bits, word)
    }
    const sounds = tracks.map(track => {
      const share = roundUp(track.samples.length / frames.length, 4)
      const samples = track.samples.subarray(index * share, (index + 1) * share)
      return samples.length > 0 ? [soundPart(track, samples)] : []
    })
    return {
      content:
        sum(sounds.map((parts, track) => parts.length * (2 << track))) +
        (index === 0 ? HAS_PALETTE : 0),
      bytes: inWords(join(index === 0 ? palettePart(colours) : [], sounds.flat(), bits.finish())),
    }
  })
  const all = times(loops, () => coded).flat()
  const treeBytes = inWords(trees.finish())
  return join(
    `SMK${version}`,
    le32(frames[0]!.width, frames[0]!.height, all.length, -frameTime, 0),
    le32(...times(TRACKS, track => tracks[track]?.samples.length ?? 0)),
    le32(treeBytes.length, ...codes.map(code => 8 * code.codes.size + 16)),
    le32(...times(TRACKS, track => (tracks[track] ? descriptorOf(tracks[track]) : 0)), 0),
    all.map(frame => le32(frame.bytes.length)),
    all.map(frame => frame.content),
    treeBytes,
    all.map(frame => frame.bytes),
  )
}
