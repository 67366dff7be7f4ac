import { join as joinPath } from 'node:path'
import t from 'tap'
import { clay, colours } from '../../dist/scripts/bench/content.js'
import { Random } from '../../dist/scripts/random.js'
import { DAY, robot } from '../../dist/src/demo/art.js'
import { smackerDemo } from '../../dist/src/demo/samples/smacker.js'
import { Sketch } from '../../dist/src/demo/sketch.js'
import { changedPalette } from '../../dist/src/formats/common/smacker-header.js'
import { smacker } from '../../dist/src/formats/games/smacker/index.js'
import { join, le32 } from '../../dist/src/io/fields.js'
import { times } from '../../dist/src/io/numbers.js'
import { fromBytes } from '../../dist/src/io/source.js'
import { colourAt, paletteOf } from '../../dist/src/media/palette.js'
import { writeBlb } from '../../dist/src/writers/blb.js'
import { writeSmacker } from '../../dist/src/writers/smacker.js'
import { mount } from '../helpers/command.js'
import { asFrames, ffmpeg, ffprobe } from '../helpers/readers.js'
import { scratch } from '../helpers/scratch.js'
import { bytes, openTree } from '../helpers/tree.js'

const random = new Random(11)
const palette = colours(random)
const frames = times(70, frame =>
  new Sketch(50, 38)
    .paste(clay(new Random(1), 50, 12), 0, 0)
    .paste(robot(2)[frame % 4].cut(0, 0, 32, 20), frame % 16, 16),
)
const track = (bits, channels, more) => ({
  rate: 11_025,
  bits,
  channels,
  samples: random.bytes(70 * 400),
  ...more,
})
const tracks = [
  track(16, 2),
  track(8, 1),
  track(8, 2),
  track(16, 1),
  track(16, 2, { isPlain: true }),
]

for (const version of [2, 4]) {
  t.test(`version ${version} equals FFmpeg in every pixel and sample`, async t => {
    const path = mount(t, [
      scratch(t, { 'a.smk': writeSmacker(frames, palette, { version, tracks }) }),
    ])
    const decoded = (name, ...words) => ffmpeg(['-i', joinPath(path, name), ...words])
    const pictures = decoded('a.smk', ...asFrames('rgb24'))
    t.equal(pictures.length, 70 * 50 * 38 * 3)
    t.ok(decoded('a.smk.avi', ...asFrames('rgb24')).equals(pictures))
    const names = ['a.smk.wav', ...times(4, index => `a.smk.track${index + 2}.wav`)]
    names.forEach((name, index) => {
      t.ok(
        decoded(name, '-f', 's16le').equals(
          decoded('a.smk', '-map', `0:a:${index}`, '-f', 's16le'),
        ),
        name,
      )
    })
    t.ok(decoded('a.smk.avi', '-vn', '-f', 's16le').equals(tracks[0].samples))
    t.match(ffprobe(joinPath(path, 'a.smk.avi'), 'stream=r_frame_rate,channels').streams, [
      { r_frame_rate: '50000/3333' },
      { channels: 2 },
    ])
    const sought = ffmpeg([
      '-ss',
      '3.99',
      '-i',
      joinPath(path, 'a.smk.avi'),
      '-frames:v',
      '1',
      ...asFrames('rgb24'),
    ])
    t.ok(sought.equals(pictures.subarray(60 * 5700, 61 * 5700)), 'a seek')
  })
}

t.test('a palette part keeps, copies and sets', async t => {
  const before = paletteOf(256, index => [index, 0, 0])
  const after = changedPalette(before, bytes('00 80 41 05 3f 10 00 ff ff'))
  t.same(
    times(5, index => colourAt(after, index)),
    [
      [0, 0, 0],
      [5, 0, 0],
      [6, 0, 0],
      [255, 65, 0],
      [4, 0, 0],
    ],
  )
  t.throws(() => changedPalette(before, bytes('00 41 ff')), /past colour 255/)
})

t.test('a thumbnail skips a black opening, plays few frames and keeps none', async t => {
  const black = new Sketch(32, 48)
  const shown = robot(2)[0]
  const thumbnailAfter = async count => {
    const video = fromBytes(writeSmacker([...Array(count).fill(black), shown, black], DAY))
    const kept = []
    const store = { slots: () => ({ get() {}, set: key => kept.push(key) }) }
    const siblings = await (await smacker.files[0].open({ bytes: video }, { store })).siblings()
    const { pixels } = await siblings.find(({ suffix }) => suffix === '.png').content.draw()
    return [pixels, kept]
  }
  t.same(await thumbnailAfter(40), [shown.pixels, []])
  t.same(await thumbnailAfter(150), [black.pixels, []])
})

t.test('in a BLB', async t => {
  const files = {
    a: writeBlb([
      { id: 1, type: 10, data: smackerDemo() },
      { id: 2, type: 10, data: join('other') },
    ]),
  }
  const all = ['00000001.avi', '00000001.png', '00000001.smk', '00000001.wav', '00000002.smk']
  for (const options of [{}, { show: 'decoded' }, { format: 'blb' }]) {
    const source = await openTree(files, options)
    t.same([await source.names('a/videos'), source.faults()], [all, []])
  }
  t.same(await (await openTree(files, { plain: ['smacker'] })).names('a/videos'), [
    '00000001.smk',
    '00000002.smk',
  ])
})

t.test('a cut video keeps the frames before the cut', async t => {
  const source = await openTree({ a: smackerDemo().subarray(0, -1) })
  t.match(await source.contents(), { 'a.avi': Buffer, 'a.wav': Buffer })
  t.same(source.faults(), ['a: frame 11: the video is cut short; the frames before it are kept'])
})

t.test('trees of one leaf are bounded by the limits', async t => {
  const tiny = () =>
    writeSmacker([new Sketch(4, 4)], DAY, {
      tracks: [{ ...track(8, 1), samples: Buffer.alloc(8) }],
    })
  const wide = tiny()
  const loud = tiny()
  le32(16_000, 16_000).copy(wide, 4)
  loud.writeUInt32LE(2 ** 31, loud.lastIndexOf(le32(8)))
  for (const a of [wide, loud]) {
    const source = await openTree({ a })
    await source.contents()
    t.match(source.faults(), [/past the limit/])
  }
})
