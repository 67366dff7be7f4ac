import { writeFileSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import t from 'tap'
import { Random } from '../../dist/scripts/random.js'
import { DAY, robot } from '../../dist/src/demo/art.js'
import { Player } from '../../dist/src/formats/common/player.js'
import { walkClip } from '../../dist/src/formats/games/alg/blocks.js'
import { reelOf } from '../../dist/src/formats/games/alg/mm.js'
import { join, le16 } from '../../dist/src/io/fields.js'
import { times } from '../../dist/src/io/numbers.js'
import { fromBytes } from '../../dist/src/io/source.js'
import {
  block,
  headerBlock,
  maskBlock,
  paletteBlock,
  runsBlock,
  writeClip,
  writeLib,
} from '../../dist/src/writers/alg.js'
import { writeStrip } from '../../dist/src/writers/cine.js'
import { asFrames, ffmpeg, readWav } from '../helpers/readers.js'
import { scratch } from '../helpers/scratch.js'
import { bytes, newStore, openTree, picture } from '../helpers/tree.js'

const random = new Random(3)
const noise = (width, height, from = 0) => ({
  width,
  height,
  pixels: random.bytes(width * height).map(byte => from + (byte & 3)),
})

async function playerOf(clip, source = fromBytes(clip)) {
  return new Player(reelOf(source, await walkClip(fromBytes(clip), {})), newStore(2 ** 24))
}

/** The indices after the last of these frames, row by row. */
async function shown(width, height, ...frames) {
  const { pixels } = await (
    await playerOf(join(headerBlock(width, height), frames))
  ).frame(frames.length - 1)
  return times(height, y =>
    Buffer.from(pixels.subarray(y * width, (y + 1) * width)).toString('hex'),
  )
}

t.test('frames', async t => {
  const raw = block(0x02, bytes('01020304 05060708'))
  t.same(await shown(4, 2, raw), ['01020304', '05060708'])
  t.same(
    await shown(4, 2, raw, block(0x08, bytes('90 0000 91  0509'))),
    ['90020391', '09090909'],
    'a run of 0 skips, and one past the edge is clipped',
  )
  t.same(await shown(4, 2, block(0x0c, bytes('90 91 0007'))), ['90909191', '07070707'])
  t.same(await shown(3, 3, block(0x0e, bytes('90 91 92 93'))), ['909091', '909091', '929293'])
  const masked = await shown(16, 4, block(0x05, bytes('0800 0001 0102a0 010801 919293')))
  t.same(
    masked.slice(1, 3),
    ['0000910092'.padEnd(32, '0'), '93'.padStart(32, '0')],
    'the pool starts after the patches',
  )
  t.same(
    await shown(4, 3, block(0x0f, bytes('0500 0001 0101ff 0708'))),
    ['00000000', '00070708', '00070708'],
    'positions are in pixels, whatever the cell',
  )
  t.same(
    await shown(4, 2, raw, block(0x0d, bytes('0300 010080 00')), block(0x05, le16(0))),
    ['00000304', '05060708'],
    'in a mask, 0 is a colour',
  )
  await t.rejects(
    shown(4, 2, block(0x05, bytes('0300 0100c0 07'))),
    /frame 0: .*runs out of colours/,
  )
})

t.test('ffmpeg sees the same frames and sound in the AVI as in the MM', async t => {
  const [a, b, c] = times(3, () => noise(288, 12, 128))
  const colours = times(128, index => DAY[index % 16])
  const cells = [
    [1, 1],
    [2, 1],
    [2, 2],
  ].flatMap(cell => [
    runsBlock(a, ...cell),
    maskBlock(a, b, ...cell),
    block(0x15, random.bytes(1601)),
    maskBlock(b, c, ...cell),
  ])
  const clip = join(
    headerBlock(288, 12),
    paletteBlock(128, colours),
    cells,
    paletteBlock(128, colours.toReversed()),
    runsBlock(b),
  )
  const folder = scratch(t, {
    'a.mm': clip,
    'a.avi': await (await openTree({ clip })).read('clip.avi'),
  })
  const decode = (name, words) =>
    ffmpeg(['-i', joinPath(folder, name), ...words], { tolerate: /^[^\n]*Input\/output error\s*$/ })
  const [theirs, ours] = ['a.mm', 'a.avi'].map(name =>
    decode(name, asFrames('rgb24')).map(level => level >> 2),
  )
  t.equal(ours.length, 10 * 288 * 12 * 3)
  t.ok(ours.equals(theirs))
  t.ok(decode('a.avi', ['-vn', '-f', 'u8']).equals(decode('a.mm', ['-vn', '-f', 'u8'])))
})

t.test('seeking', async t => {
  const clip = writeClip(
    times(200, () => noise(30, 10)),
    DAY,
    random.bytes(160_000),
  )
  const path = joinPath(scratch(t), 'a.avi')
  writeFileSync(path, await (await openTree({ clip })).read('clip.avi'))
  const middle = ffmpeg(['-ss', '10', '-i', path, '-frames:v', '1', ...asFrames('rgb24')])
  t.ok(
    middle.equals(ffmpeg(['-i', path, ...asFrames('rgb24')]).subarray(100 * 900, 101 * 900)),
    'ffmpeg -ss lands on the right frame',
  )

  let reads = 0
  const player = await playerOf(clip, {
    size: clip.length,
    readInto: (target, offset) => void (reads += Math.sign(clip.copy(target, 0, offset))),
  })
  await player.frame(199)
  reads = 0
  await player.frame(170)
  t.equal(reads, 10, 'a seek starts from the checkpoint at 160')
  await player.frame(171)
  t.equal(reads, 11, 'and playing on decodes each frame once')
})

t.test('headers, palettes, sound and unknown blocks', async t => {
  const frame = block(0x02, bytes('0001'))
  const source = await openTree({
    silent: join(
      headerBlock(2, 1, { length: 22 }),
      block(0x30, Buffer.alloc(768, 63)),
      block(0x31, le16(1, 1), 0, 32, 63),
      frame,
    ),
    fast: join(
      headerBlock(2, 1, { length: 26 }),
      block(0x16, 1, 2),
      block(0x14, 9),
      block(0x77),
      frame,
      block(0x16, 3),
    ),
    cut: join(headerBlock(2, 1), frame, frame, frame.subarray(0, -1)),
  })
  t.same(
    (await source.names()).filter(name => name.endsWith('.wav')),
    ['fast.wav'],
  )
  const png = await source.png('silent.png')
  t.same(
    [png.colour(0), png.colour(1)],
    [
      [255, 255, 255, 255],
      [0, 130, 255, 255],
    ],
  )
  t.same(readWav(await source.read('fast.wav')), { rate: 11_000, samples: Uint8Array.of(1, 2, 3) })
  t.equal((await source.read('cut.avi')).readUInt32LE(48), 2, 'a cut clip keeps its whole frames')
  t.match(source.faults(), [/^cut: the clip is cut short/])
})

t.test('the picture is not a black frame', async t => {
  const black = picture('00')
  const lit = picture('0f')
  const source = await openTree({
    clip: writeClip([black, lit, black, black, black, black], DAY, Buffer.alloc(0)),
  })
  t.same((await source.png('clip.png')).row(0), [128, 143])
})

t.test('LIB', async t => {
  const lib = writeLib({
    'A.MM': join(headerBlock(2, 1), block(0x02, 0, 0)),
    'B.TXT': Buffer.from('text'),
  })
  const source = await openTree({
    'game.lib': lib,
    'cut.lib': lib.subarray(0, 45),
    'other.lib': join(le16(0x03fc), Buffer.alloc(99, 0x41)),
  })
  t.same(await source.names('game.lib'), ['A.MM', 'A.MM.avi', 'A.MM.png', 'B.TXT'])
  t.equal(await source.text('game.lib/B.TXT'), 'text')
  t.same(await source.names(), ['cut.lib', 'game.lib', 'other.lib'])
  t.match(source.faults(), [/^cut.lib: the index should be at byte/])
  t.equal(source.faults().length, 1)
})

t.test('a palette block wraps past colour 255', async t => {
  const clip = join(
    headerBlock(2, 1),
    block(0x31, join(le16(255, 2), bytes('3f0000 003f00'))),
    block(0x02, bytes('ff00')),
  )
  const png = await (await openTree({ clip })).png('clip.png')
  t.same(
    [png.colour(255), png.colour(0)],
    [
      [255, 0, 0, 255],
      [0, 255, 0, 255],
    ],
  )
})

t.test('backgrounds, sprites and sounds', async t => {
  const source = await openTree({
    'A.VGA': bytes('0200 0200 01 10 0000ff  1010 0102'),
    'GUN.ANI': bytes('01 60 ff0000  0100 ffff 60  0200 4001 6010 0000  0000  0100 0000 60'),
    'HAT.ANI': bytes('00 00  0200 0000 6061  0200 0000 6263  0000  0000'),
    'A.8B': bytes('70809080'),
  })
  t.same((await source.png('A.VGA.png')).rows(), ['12', '1010'], 'the bottom row is stored first')
  t.same(await source.names('GUN.ANI.frames'), ['000.png', '002.png'])
  const gun = await source.png('GUN.ANI.frames/000.png')
  t.same(
    [gun.row(0), gun.row(1), gun.colour(16)],
    [
      [0x60, 0, 0],
      [0, 0x60, 0x10],
      [0, 0, 255, 255],
    ],
  )
  const hat = await source.png('HAT.ANI.png')
  t.same(
    [hat.rows(), hat.colour(0x60)],
    [
      ['6061', '6263'],
      [255, 0, 0, 255],
    ],
    "rows that overlap are stacked, in a neighbour's colours",
  )
  t.same(readWav(await source.read('A.8B.wav')), {
    rate: 8000,
    samples: Uint8Array.of(0x70, 0x80, 0x90, 0x80),
  })
})

t.test("a Windows cursor, Cinématique's sprites and noise are not claimed", async t => {
  const files = {
    'cursor.ani': Buffer.from('RIFF....ACONanih'.repeat(90)),
    'HERO.ANI': writeStrip(robot(1)),
  }
  for (let index = 0; index < 150; index++) {
    files[`${index}.${['ANI', 'VGA', '8B'][index % 3]}`] = random.bytes(200 + index ** 2)
  }
  const source = await openTree(files, { format: 'alg' })
  t.same([(await source.names()).length, source.problems], [152, []])
})
