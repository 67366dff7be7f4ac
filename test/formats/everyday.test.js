/** IFF, PCX and VOC. netpbm and FFmpeg write the files where they can, and FFmpeg judges all. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import t from 'tap'
import { Random } from '../../dist/scripts/random.js'
import { be16, join, le16 } from '../../dist/src/io/fields.js'
import { times } from '../../dist/src/io/numbers.js'
import { write8svx, writeForm, writeIlbm, writeVoc } from '../../dist/src/writers/everyday.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { output } from '../helpers/command.js'
import { asFrames, ffmpeg, readWav } from '../helpers/readers.js'
import { scratch } from '../helpers/scratch.js'
import { bytes, openTree } from '../helpers/tree.js'

const random = new Random(25)
const folder = scratch(t)
const coloursOf = count => times(count, index => [index, ...random.bytes(2)])

/** Noise with some runs, of an odd width. */
function pictureWith(count) {
  const pixels = Uint8Array.from(
    times(37 * 15, at => (at % 37 < 9 ? 1 : random.bytes(1)[0] % count)),
  )
  return { width: 37, height: 15, pixels }
}

function byNetpbm(program, words, count) {
  const colours =
    count === 2
      ? [
          [0, 0, 0],
          [255, 255, 255],
        ]
      : coloursOf(count)
  const input = join(
    'P6 37 15 255\n',
    [...pictureWith(count).pixels].flatMap(index => colours[index]),
  )
  return output(program, ['-quiet', ...words], { input, encoding: 'buffer' })
}

function byFfmpeg(input, words) {
  const path = joinPath(folder, 'written')
  output('ffmpeg', ['-v', 'error', '-y', '-f', 'lavfi', '-i', input, ...words, path])
  return readFileSync(path)
}

function decoded(file, name, words) {
  writeFileSync(joinPath(folder, name), file)
  return ffmpeg(['-i', joinPath(folder, name), ...words], { tolerate: /Input\/output error/ })
}

async function equalsFfmpeg(t, files, ending, suffix) {
  const words = suffix === 'png' ? asFrames('rgba') : ['-f', 's16le']
  const source = await openTree(files)
  for (const [name, file] of Object.entries(files)) {
    const ours = decoded(await source.read(`${name}.${suffix}`), `ours.${suffix}`, words)
    t.ok(ours.length > 0 && ours.equals(decoded(file, `theirs.${ending}`, words)), name)
  }
  t.same(source.problems, [])
}

t.test('IFF pictures', async t => {
  const files = {
    ...Object.fromEntries(
      times(8, bit => [`planes-${bit + 1}`, byNetpbm('ppmtoilbm', ['-maxplanes', '8'], 2 << bit)]),
    ),
    unpacked: byNetpbm('ppmtoilbm', ['-nocompress'], 16),
    'half-brite': writeIlbm(pictureWith(64), coloursOf(32), { planes: 6, mode: 0x80 }),
    mask: writeIlbm(pictureWith(16), coloursOf(16), { masking: 1 }),
    'transparent colour': writeIlbm(pictureWith(16), coloursOf(16), { masking: 2 }),
    pbm: writeIlbm({ ...pictureWith(256), width: 36 }, coloursOf(256), { isPlanar: false }),
  }
  await equalsFfmpeg(t, files, 'iff', 'png')
})

t.test('IFF files as careless writers leave them', async t => {
  const header = (width, planes) => join(be16(width, 2, 0, 0), planes, 0, 1, Buffer.alloc(9))
  const pbm = body =>
    writeForm('PBM ', { BMHD: header(3, 8), CMAP: bytes('010203'), BODY: bytes(body) })
  const unpadded = pbm('f9 07')
  const source = await openTree({
    padded: pbm('03 01020300 80 03 04050600'),
    notPadded: pbm('05 010203040506'),
    oddChunk: join(unpadded.subarray(0, 51), unpadded.subarray(52)),
    unsaid: writeIlbm(
      { width: 1, height: 1, pixels: Uint8Array.of(33) },
      times(32, () => [8, 6, 4]),
      { planes: 6 },
    ),
    deepMask: writeIlbm({ width: 3, height: 1, pixels: Uint8Array.of(0, 200, 1) }, coloursOf(256), {
      planes: 8,
      masking: 1,
    }),
    palette: writeForm('ILBM', { BMHD: header(0, 0), CMAP: bytes('010203 040506') }),
  })
  t.same((await source.png('padded.png')).rows(), ['123', '456'])
  t.same((await source.png('notPadded.png')).rows(), ['123', '456'])
  t.same((await source.png('oddChunk.png')).rows(), ['777', '777'])
  t.same((await source.png('unsaid.png')).colour(33), [4, 3, 2, 255], 'half-brite')
  const deep = await source.png('deepMask.png')
  t.same(
    deep.row(0).map(index => deep.colour(index)[3]),
    [0, 255, 255],
  )
  const swatch = await source.png('palette.png')
  t.same(swatch.colour(swatch.row(0)[64]), [4, 5, 6, 255])
  t.same(source.problems, [])
})

t.test('PCX', async t => {
  const test = format =>
    byFfmpeg('testsrc=s=37x15', ['-frames', '1', '-pix_fmt', format, '-c', 'pcx', '-f', 'image2'])
  const files = {
    ...Object.fromEntries(
      [2, 4, 8, 16, 256].map(count => [`${count} colours`, byNetpbm('ppmtopcx', [], count)]),
    ),
    '2 bits': byNetpbm('ppmtopcx', ['-packed'], 4),
    '4 bits': byNetpbm('ppmtopcx', ['-packed'], 16),
    ...Object.fromEntries(['pal8', 'gray', 'monob'].map(format => [format, test(format)])),
  }
  await equalsFfmpeg(t, files, 'pcx', 'png')
  const source = await openTree({
    plain: files.pal8,
    padded: join(files.pal8, Buffer.alloc(99, 0x1a)),
  })
  t.same(await source.read('padded.png'), await source.read('plain.png'))
})

t.test('noise is no PCX, even with its first bytes', async t => {
  const files = Object.fromEntries(
    times(3000, index => [index, join(bytes('0a 05 01 08'), random.bytes(200))]),
  )
  t.equal((await (await openTree(files)).names()).length, 3000)
})

t.test('sounds', async t => {
  const voc = (codec, channels) =>
    byFfmpeg('anoisesrc=d=0.7:r=11025:seed=1', [
      '-ac',
      String(channels),
      '-c:a',
      codec,
      '-f',
      'voc',
    ])
  const vocs = { u8: voc('pcm_u8', 1), stereo: voc('pcm_u8', 2), s16: voc('pcm_s16le', 2) }
  await equalsFfmpeg(t, vocs, 'voc', 'wav')
  const noise = () => random.bytes(3000)
  const files = { mono: write8svx([noise()], 8363), stereo: write8svx([noise(), noise()], 8363) }
  await equalsFfmpeg(t, files, 'iff', 'wav')

  const blocks = [
    [1, bytes('83 00 0102')],
    [5, join('text\0')],
    [3, join(le16(0), 6)],
    [2, bytes('03')],
  ]
  const source = await openTree({ voc: writeVoc(blocks).subarray(0, -1) })
  const { rate, samples } = readWav(await source.read('voc.wav'))
  t.same([rate, [...samples]], [8000, [1, 2, 128, 128, 3]], 'silence at half the rate')
})

t.test('a variant that is not read is a note, and a file that is cut short is damage', async t => {
  const unread = {
    ham: byNetpbm('ppmtoilbm', ['-hamforce'], 256),
    deep: byNetpbm('ppmtoilbm', ['-24force'], 256),
    pcx: byNetpbm('ppmtopcx', ['-24bit'], 256),
    fibonacci: write8svx([random.bytes(99)], 8000, 1),
    adpcm: writeVoc([[1, bytes('83 01 0102')]]),
  }
  const source = await openTree(unread)
  t.same(await source.names(), Object.keys(unread).sort())
  t.match(
    source.problems,
    times(5, () => ({ severity: 'note', cause: /is not read$/ })),
  )

  const whole = {
    iff: byNetpbm('ppmtoilbm', [], 16),
    pcx: byNetpbm('ppmtopcx', [], 256),
    svx: write8svx([random.bytes(999)], 8000),
    voc: writeVoc([[1, join(0x83, 0, random.bytes(999))]]),
  }
  for (const [name, file] of Object.entries(whole)) {
    const cut = await openTree({ [name]: file.subarray(0, -100) })
    await cut.contents().catch(() => {})
    t.match(cut.faults(), [/cut short|ends after/], name)
  }
  const huge = await openTree({
    huge: writeForm('ILBM', {
      BMHD: join(be16(60_000, 60_000, 0, 0), 1, Buffer.alloc(11)),
      BODY: bytes('00'),
    }),
  })
  t.same(await huge.names(), ['huge'])
  t.match(huge.faults(), [/past the limit/])
})

t.test('they are found by content in a container, and stay under --show decoded', async t => {
  const files = { 'a.zip': writeZip({ 'TITLE.DAT': byNetpbm('ppmtopcx', [], 16) }) }
  t.same(await (await openTree(files, { show: 'decoded' })).names('a.zip'), [
    'TITLE.DAT',
    'TITLE.DAT.png',
  ])
  t.same(await (await openTree(files, { plain: ['pcx'] })).names('a.zip'), ['TITLE.DAT'])
})
