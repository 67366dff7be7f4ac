import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import t from 'tap'
import { Random } from '../../dist/scripts/random.js'
import { times } from '../../dist/src/io/numbers.js'
import { fromBytes, readAll, readRange } from '../../dist/src/io/source.js'
import { aviSource } from '../../dist/src/media/avi.js'
import { gifSource } from '../../dist/src/media/gif.js'
import { paletteFromBytes, withTransparent } from '../../dist/src/media/palette.js'
import { encodeCompressedPng, encodePng, pngSize } from '../../dist/src/media/png.js'
import { sheetOf } from '../../dist/src/media/sheet.js'
import { wavSource } from '../../dist/src/media/wav.js'
import { run } from '../helpers/command.js'
import { holds, ranges, rangesMatch } from '../helpers/properties.js'
import { asFrames, ffmpeg, ffprobe, readPng } from '../helpers/readers.js'
import { scratch } from '../helpers/scratch.js'
import { newStore } from '../helpers/tree.js'

function noise({ width, height, colours, transparent, guessed, seed }) {
  const random = new Random(seed)
  const pixels = random.bytes(width * height).map(byte => byte % colours)
  const opaque = { ...paletteFromBytes(random.bytes(768), 3), origin: 'x'.repeat(seed % 200) }
  const raster = { pixels, palette: transparent ? withTransparent(opaque, pixels[0]) : opaque }
  return {
    kind: 'image',
    width,
    height,
    colours,
    transparent,
    guessed,
    raster,
    draw: async () => raster,
  }
}

const side = most => fc.integer({ min: 1, max: most })
const shape = most =>
  fc.record({
    width: side(most),
    height: side(most),
    colours: fc.constantFrom(2, 16, 32, 256),
    transparent: fc.boolean(),
    guessed: fc.boolean(),
    seed: fc.nat(),
  })
const coloursOf = ({ raster: { pixels, palette } }, channels) =>
  Buffer.from(
    [...pixels].flatMap(index => [...palette.rgba.subarray(index * 4, index * 4 + channels)]),
  )
const hideTransparent = rgba => rgba.map((value, at) => (rgba[at | 3] === 0 ? 0 : value))

const folder = scratch(t)
function saved(name, data) {
  writeFileSync(join(folder, name), data)
  return join(folder, name)
}

t.test('PNG', async t => {
  await holds(
    t,
    'has its stated size, its pixels, and the approval of pngcheck',
    [shape(400).map(noise)],
    async image => {
      const stored = await encodePng(image)
      const compressed = await encodeCompressedPng(image)
      const isSound = file =>
        image.raster.pixels.equals(readPng(file).pixels) &&
        run('pngcheck', ['-q', saved('a.png', file)]).status === 0
      return stored.length === pngSize(image) && isSound(stored) && isSound(compressed)
    },
    30,
  )
  for (const height of [255, 256, 510]) {
    const image = noise({ width: 256, height, colours: 256, transparent: true, seed: 1 })
    t.ok(
      ffmpeg(['-i', saved('a.png', await encodePng(image)), ...asFrames('rgba')]).equals(
        coloursOf(image, 4),
      ),
      `${height} rows, at a block's edge`,
    )
  }
})

t.test('GIF', async t => {
  const gifOf = (images, seconds) =>
    gifSource({ frames: images.map(image => ({ image, seconds })) }, newStore(0))
  await holds(
    t,
    'shows its frames in ffmpeg, and reads the same by range',
    [shape(40), ranges],
    async (first, shares) => {
      const images = times(3, index => noise({ ...first, seed: first.seed + index }))
      const whole = await readAll(gifOf(images, 0.1))
      const shown = ffmpeg(['-i', saved('a.gif', whole), ...asFrames('rgba')])
      const wanted = Buffer.concat(images.map(image => coloursOf(image, 4)))
      return (
        hideTransparent(shown).equals(hideTransparent(wanted)) &&
        rangesMatch(gifOf(images, 0.1), whole, shares)
      )
    },
    15,
  )
  const second = await readAll(
    gifOf(
      times(24, seed => noise({ width: 2, height: 2, colours: 16, seed })),
      1 / 24,
    ),
  )
  t.equal(
    Number(ffprobe(saved('a.gif', second), 'format=duration').format.duration),
    1,
    'rounding errors do not add up',
  )
  t.ok(second.includes('NETSCAPE2.0'), 'it loops')
})

const sounds = fc
  .record({
    rate: fc.constantFrom(8000, 11_000),
    samples: fc.uint8Array({ minLength: 1, maxLength: 5000, size: 'max' }),
  })
  .map(({ rate, samples }) => ({
    rate,
    bits: 8,
    data: Buffer.from(samples),
    samples: fromBytes(Buffer.from(samples)),
  }))

await holds(
  t,
  'WAV plays its samples in ffmpeg, and reads the same by range',
  [sounds, fc.constantFrom(undefined, 'odd', 'even'), ranges],
  async (sound, comment, shares) => {
    const wav = wavSource({ ...sound, comment })
    const whole = await readAll(wav)
    return (
      whole.readUInt32LE(4) + 8 === wav.size &&
      ffmpeg(['-i', saved('a.wav', whole), '-f', 'u8']).equals(sound.data) &&
      rangesMatch(wav, whole, shares)
    )
  },
  10,
)

t.test('AVI', async t => {
  const videoOf = (images, sound, framesPerSecond = 10) => ({
    ...images[0],
    pixelShape: [5, 6],
    frameSeconds: [1, framesPerSecond],
    frameCount: images.length,
    sound,
    draw: index => images[index].draw(),
  })
  await holds(
    t,
    'plays in ffmpeg at any width, and reads the same by range',
    [shape(30), side(5), fc.option(sounds, { nil: undefined }), side(30), ranges],
    async (first, count, sound, rate, shares) => {
      const images = times(count, index => noise({ ...first, seed: first.seed + index }))
      const avi = aviSource(videoOf(images, sound, rate), newStore(0))
      const whole = await readAll(avi)
      const path = saved('a.avi', whole)
      return (
        ffmpeg(['-i', path, ...asFrames('rgb24')]).equals(
          Buffer.concat(images.map(image => coloursOf(image, 3))),
        ) &&
        (!sound || ffmpeg(['-i', path, '-vn', '-f', 'u8']).equals(sound.data)) &&
        whole.readUInt32LE(4) + 8 === avi.size &&
        rangesMatch(avi, whole, shares)
      )
    },
    15,
  )

  const screen = videoOf([noise({ width: 320, height: 200, colours: 16, seed: 1 })])
  const path = saved('a.avi', await readAll(aviSource(screen, newStore(0))))
  t.equal(ffprobe(path, 'stream=display_aspect_ratio').streams[0].display_aspect_ratio, '4:3')

  const long = aviSource(
    { ...screen, frameCount: 6000, draw: () => t.fail('drew a frame') },
    newStore(0),
  )
  t.equal(String(await readRange(long, long.size - 6000 * 16 - 8, 4)), 'idx1')
  t.equal(
    String(await readRange(long, long.size - 16, 4)),
    '00db',
    'the index is read without drawing',
  )
  t.throws(
    () => aviSource({ ...screen, frameCount: 12_000 }, newStore(0)),
    /bytes in one AVI file is past the limit/,
  )
})

t.test('a sheet keeps every pixel when its images differ in their transparent index', async t => {
  const cel = (pixels, clear) => ({
    width: 2,
    height: 1,
    colours: 16,
    draw: async () => ({ pixels, palette: withTransparent(paletteFromBytes([], 3), clear) }),
  })
  const sheet = readPng(await encodePng(sheetOf([[cel([1, 2], 1), cel([1, 2], 2)]])))
  t.same(sheet.row(0), [255, 2, 255, 255, 1, 255])
  t.same(
    [1, 2, 255].map(index => sheet.colour(index)[3]),
    [255, 255, 0],
  )
})
