/** LHA, 7z, RAR, tar, gzip and ZIP's other methods. */
import { linkSync, readdirSync, symlinkSync, utimesSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import { crc32, gzipSync } from 'node:zlib'
import t from 'tap'
import { Random } from '../../dist/scripts/random.js'
import { memoryFolder } from '../../dist/src/demo/index.js'
import { kingsBountyDemo } from '../../dist/src/demo/samples/kings-bounty.js'
import { be32, join } from '../../dist/src/io/fields.js'
import { times } from '../../dist/src/io/numbers.js'
import { readAll } from '../../dist/src/io/source.js'
import { Tree } from '../../dist/src/vfs/tree.js'
import { resealed, writeAdf } from '../../dist/src/writers/adf.js'
import { BitWriter } from '../../dist/src/writers/bits.js'
import {
  writeLha,
  writeRar,
  writeSevenZip,
  writeTar,
} from '../../dist/src/writers/stored-archives.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { mountRetro, output } from '../helpers/command.js'
import {
  contentsOf,
  floppyOf,
  games,
  isoOf,
  madeBy,
  onDisk,
  sameFiles,
  sevenZipOf,
  text,
  zipOf,
} from '../helpers/containers.js'
import { scratch } from '../helpers/scratch.js'
import { bytes, openTree } from '../helpers/tree.js'

const folder = scratch(t, games)
const tarOf = (from, ...flags) => madeBy(from, 'a.tar', ['tar', '-cf', 'OUT', ...flags, '.'])
const lhaOf = (from, flags = '') =>
  madeBy(from, 'a.lha', ['jlha', `a${flags}`, 'OUT', ...readdirSync(from)])

t.test('archives from other tools', async t => {
  const tar = tarOf(folder)
  const images = {
    'solid 7z': sevenZipOf(folder),
    '7z': sevenZipOf(folder, '-ms=off', '-m0=PPMd'),
    ...Object.fromEntries(
      ['Deflate64', 'BZip2', 'LZMA'].map(method => [
        method,
        sevenZipOf(folder, '-tzip', `-mm=${method}`),
      ]),
    ),
    'LHA, level 0': lhaOf(folder, '0'),
    'LHA, level 2': lhaOf(folder, '2'),
    tar,
    'tar.gz': tarOf(folder, '-z'),
    'two gzips in a row, padded': join(
      gzipSync(tar.subarray(0, 999)),
      gzipSync(tar.subarray(999)),
      Buffer.alloc(99),
    ),
    RAR: writeRar(games),
  }
  for (const [name, image] of Object.entries(images)) {
    sameFiles(t, await contentsOf(image), onDisk, name)
  }
})

t.test('shrunk and imploded members, which unzip reads alike', async t => {
  const shrunk = new BitWriter()
  for (const code of [0x61, 0x62, 257, 259]) shrunk.put(code, 9)
  // Two trees of 64 six-bit codes, two literals, and a copy of five bytes from two back.
  const imploded = new BitWriter()
  for (const byte of bytes('03 f5f5f5f5 03 f5f5f5f5')) imploded.put(byte, 8)
  for (const [value, bits] of [
    [0xc3, 9],
    [0xc5, 9],
    [2, 7],
    [63, 6],
    [15, 6],
  ]) {
    imploded.put(value, bits)
  }
  for (const [method, stream] of [
    [1, shrunk],
    [6, imploded],
  ]) {
    const zip = writeZip({ a: stream.finish() }, { deflated: false })
    for (const at of [8, zip.indexOf('PK\x01\x02') + 10]) {
      zip[at] = method
      zip.writeUInt32LE(crc32('abababa'), at + 6)
      zip.writeUInt32LE(7, at + 14)
    }
    t.equal(output('unzip', ['-p', joinPath(scratch(t, { zip }), 'zip')]), 'abababa')
    t.equal(String((await contentsOf(zip)).a), 'abababa')
  }
})

t.test('bsdtar reads our archives', async t => {
  for (const write of [writeTar, writeLha, writeRar, writeSevenZip]) {
    const path = joinPath(
      scratch(t, { a: write({ A: Buffer.alloc(200, 1), SUB: { B: text } }) }),
      'a',
    )
    t.equal(output('bsdtar', ['-xOf', path, 'SUB/B']), String(text), write.name)
  }
})

t.test('names and links', async t => {
  const files = { ' a*b ': text, [`${'long/'.repeat(30)}é`]: text }
  const from = scratch(t, files)
  symlinkSync(' a*b ', joinPath(from, 'link'))
  for (const image of [sevenZipOf(from), tarOf(from), tarOf(from, '--format=pax')]) {
    sameFiles(t, await contentsOf(image), files)
    t.equal((await (await openTree({ image })).tree.find('image/link')).target, ' a*b ')
  }
  const lha = { a: writeLha({ '\x80': text, 'B\0an Amiga comment': text, '../up': text }) }
  t.same(await (await openTree(lha, { encoding: 'cp866' })).names('a'), ['B', '__', 'А'])
})

t.test('a whole archive that is named like a part shows its own members', async t => {
  for (const write of [writeZip, writeSevenZip]) {
    const names = ['DISK.001', 'DISK.002', 'DISK.005', 'DISK.Z01']
    const source = await openTree(
      Object.fromEntries(names.map((name, index) => [name, write({ [index]: text })])),
    )
    t.same(await Promise.all(names.map(name => source.names(name))), [['0'], ['1'], ['2'], ['3']])
    t.same(source.problems, [])
  }
})

t.test("parts are joined even if their names lack the archive's extension", async t => {
  const zip = writeZip({ text }, { deflated: false })
  const source = await openTree({ 'GAME.001': zip.subarray(0, 60), 'GAME.002': zip.subarray(60) })
  t.same(await source.read('GAME.001/text'), text)
})

t.test("a tar's hard links have the bytes of their first name", async t => {
  const from = scratch(t, { first: text })
  linkSync(joinPath(from, 'first'), joinPath(from, 'second'))
  const image = tarOf(from)
  t.match(output('tar', ['-tv'], { input: image }), 'link to')
  sameFiles(t, await contentsOf(image), { first: text, second: text })
})

t.test('members have their own dates, and siblings those of their raw files', async t => {
  const from = scratch(t, { TUNE: kingsBountyDemo().Tune })
  const date = new Date(1991, 1, 3, 4, 5, 6)
  utimesSync(joinPath(from, 'TUNE'), date, date)
  const adf = writeAdf({ TUNE: kingsBountyDemo().Tune })
  be32(4781, 245, 300).copy(adf, 882 * 512 + 420)
  const images = {
    zip: zipOf(from),
    dos: zipOf(from, '-X'),
    iso: isoOf(from),
    rr: isoOf(from, '-R'),
    sz: sevenZipOf(from),
    tar: tarOf(from),
    lha: lhaOf(from),
    fat: floppyOf(from, '-f', '360'),
    adf: resealed(adf),
  }
  const { tree } = await openTree(images)
  for (const name of Object.keys(images)) {
    for (const file of ['TUNE', 'TUNE.wav']) {
      t.equal(
        (await tree.find(`${name}/${file}`)).identity.attributes.mtimeMs,
        date.getTime(),
        `${name}/${file}`,
      )
    }
  }
})

t.test('damage', async t => {
  const files = { A: Buffer.alloc(600, 1), B: text }
  for (const write of [writeLha, writeRar, writeSevenZip]) {
    const image = write(files)
    image[300] ^= 1
    const source = await openTree({ image })
    await t.rejects(source.read('image/A'), /A: it fails its CRC/, write.name)
    t.same(await source.read('image/B'), text)
  }
  for (const write of [writeLha, writeRar, writeTar]) {
    const source = await openTree({
      image: write({ B: text, A: Buffer.alloc(5000) }).subarray(0, 3000),
    })
    t.same(await source.read('image/B'), text)
    await t.rejects(source.read('image/A'), { code: 'EIO' })
    t.match(source.faults()[0], /cut short.*entries may be missing/, write.name)
  }
  const from = scratch(t, files)
  await t.rejects(contentsOf(sevenZipOf(from, '-psecret')), /A: it is encrypted/)
  await t.rejects(contentsOf(sevenZipOf(from, '-psecret', '-mhe')), {
    code: 'EIO',
    message: /encrypted/,
  })
  await t.rejects(contentsOf(sevenZipOf(from).subarray(0, -9)), { code: 'EIO' })
  await t.rejects(contentsOf(tarOf(folder, '-z').subarray(0, -999)), /deflate stream is broken/)
  const bomb = sevenZipOf(scratch(t, { A: Buffer.alloc(30e6) }), '-m0=BZip2')
  await t.rejects(contentsOf(bomb), /past the limit/)
})

t.test('any other .gz stays a file, even a broken one', async t => {
  const gzipped = gzipSync(kingsBountyDemo().Tune)
  const source = await openTree({ 'a.gz': gzipped, 'b.gz': gzipped.subarray(0, 99) })
  t.same([Object.keys(await source.contents()), source.problems], [['a.gz', 'b.gz'], []])
})

t.test('a solid archive is read once, in any order and under the smallest cache', async t => {
  const random = new Random(5)
  const files = Object.fromEntries(times(120, index => [`${index}`, random.bytes(100_000)]))
  const image = sevenZipOf(scratch(t, files), '-mx1', '-ms=1g')
  let read = 0
  const counting = {
    size: image.length,
    readInto: (target, offset) => void (read += image.copy(target, 0, offset)),
  }
  const tree = await Tree.open(
    {
      ...memoryFolder('test', {}),
      list: async () => [{ type: 'file', name: 'a', bytes: counting }],
    },
    { cacheSize: 0 },
  )
  const wrong = []
  for (const [name, data] of Object.entries(files).reverse()) {
    if (!(await readAll(await tree.findFile(`a/${name}`))).equals(data)) wrong.push(name)
  }
  t.same(wrong, [])
  t.ok(read < 1.1 * image.length, `${read} bytes of ${image.length}`)
})

t.test('a large archive is unpacked in batches, which find their members by name', async t => {
  const large = fill => join(new Random(fill).bytes(9999), Buffer.alloc(20e6, fill))
  const files = { ' a_é': large(1), ' a*é': large(2), '"-b"': large(3), c: text }
  const source = await openTree({ image: sevenZipOf(scratch(t, files), '-mx1', '-ms=off') })
  for (const [name, data] of Object.entries(files)) {
    t.ok((await source.read(`image/${name}`)).equals(data), name)
  }
})

t.test('archives inside each other, read all at once', async t => {
  const inner = writeLha({ b: writeSevenZip({ c: text }) })
  const source = await openTree(
    Object.fromEntries(times(6, index => [index, writeRar({ a: inner })])),
  )
  t.same(await Promise.all(times(6, index => source.read(`${index}/a/b/c`))), Array(6).fill(text))
})

t.test('plain formats stay files', async t => {
  const adf = writeAdf({ A: text })
  const files = { 'a.zip': writeZip({ 'disk.adf': adf }), 'b.adz': gzipSync(adf) }
  const source = await openTree(files, { plain: ['adf'] })
  t.same(Object.keys(await source.contents()), ['a.zip/disk.adf', 'b.adz'])
  const cwd = scratch(t, files)
  t.match(
    mountRetro(['--list', '--plain', 'zip,adf', 'a.zip'], { cwd }).stdout,
    /^raw +901120 {2}disk.adf\n$/,
  )
  t.match(mountRetro(['--list', '--format', 'adf', 'b.adz'], { cwd }).stdout, /^raw +20 {2}A\n$/)
  t.match(mountRetro(['--list', '--plain', 'wad', '.'], { cwd }), {
    status: 2,
    stderr: /unknown format wad/,
  })
})
