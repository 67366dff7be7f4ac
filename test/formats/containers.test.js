import { mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import { crc32, gzipSync } from 'node:zlib'
import t from 'tap'
import { Random } from '../../dist/scripts/random.js'
import { be32, fixed, join, le16, le32 } from '../../dist/src/io/fields.js'
import { times } from '../../dist/src/io/numbers.js'
import { readRange } from '../../dist/src/io/source.js'
import { resealed, writeAdf } from '../../dist/src/writers/adf.js'
import { writeFat } from '../../dist/src/writers/fat.js'
import { flatten } from '../../dist/src/writers/files.js'
import { writeIso, writeRawRip } from '../../dist/src/writers/iso.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { output, run } from '../helpers/command.js'
import { contentsOf, games, isoOf, onDisk, sameFiles, text, zipOf } from '../helpers/containers.js'
import { scratch } from '../helpers/scratch.js'
import { openTree } from '../helpers/tree.js'

t.test('games look the same in every container as on disk', async t => {
  const folder = scratch(t, games)
  const iso = isoOf(folder)
  const images = {
    deflated: zipOf(folder),
    stored: zipOf(folder, '-0'),
    ZIP64: zipOf(folder, '-fz'),
    padded: join(zipOf(folder), Buffer.alloc(77, 0x1a)),
    'marked as split': join('PK\x07\x08', zipOf(folder)),
    'self-extracting': join('MZ', Buffer.alloc(999), zipOf(folder)),
    MacBinary: join(
      fixed(join(fixed('\0\x01A', 83), be32(zipOf(folder).length)), 128),
      zipOf(folder),
      Buffer.alloc(70_000),
    ),
    ISO: iso,
    'sectors of 2,336': resectored(iso, 2336, 8),
    'sectors of 2,448': resectored(writeRawRip(iso, 1), 2448, 0, 2352),
    'a lead of 150 sectors': join(Buffer.alloc(150 * 2048), iso),
    'OFS flagged as FFS': writeAdf(games).fill(1, 3, 4),
    'gzip of an ADF': gzipSync(writeAdf(games)),
    Joliet: isoOf(folder, '-J'),
    'Rock Ridge': isoOf(folder, '-R'),
    'mode 1': writeRawRip(iso, 1),
    'mode 2': writeRawRip(iso, 2),
    OFS: writeAdf(games),
    FFS: writeAdf(games, { isFast: true }),
  }
  for (const [name, image] of Object.entries(images)) {
    sameFiles(t, await contentsOf(image), onDisk, name)
  }
  const nested = await contentsOf(zipOf(scratch(t, { 'CD.ISO': iso })))
  sameFiles(
    t,
    nested,
    Object.fromEntries(Object.entries(onDisk).map(([path, data]) => [`CD.ISO/${path}`, data])),
    'an ISO in a ZIP',
  )
})

function resectored(image, to, offset, from = 2048) {
  return join(
    times(image.length / from, at =>
      fixed(join(Buffer.alloc(offset), image.subarray(at * from, (at + 1) * from)), to),
    ),
  )
}

t.test('long names, deep folders and links', async t => {
  const long = `Très ${'long '.repeat(40)}name.txt`
  const deep = 'a/b/c/d/e/f/g/h/i/j/deep'
  const folder = scratch(t, { [long]: text, [deep]: text, 'Mixed Cäse': text })
  symlinkSync('../a/./b', joinPath(folder, 'link'))
  for (const image of [zipOf(folder), isoOf(folder, '-R', '-J', '-joliet-long')]) {
    const source = await openTree({ image })
    t.same([await source.read(`image/${long}`), await source.read(`image/${deep}`)], [text, text])
    t.match((await source.tree.find('image/link')).target, /^\.\.\/a\/(\.\/)?b$/)
  }
  t.same(
    Object.keys(await contentsOf(isoOf(scratch(t, { 'Mixed Cäse': text }), '-J'))),
    ['Mixed Cäse'],
    'Joliet',
  )
})

t.test('ZIP names are decoded and made safe', async t => {
  const names = [
    'caf\x82',
    'dos\\path\\a',
    '../../up',
    '/rooted',
    'same',
    'same/inside',
    '\xc3\xa4',
  ]
  const zip = writeZip(Object.fromEntries(names.map(name => [name, text])))
  t.same(Object.keys(await contentsOf(zip)), [
    '__/__/up',
    'café',
    'dos/path/a',
    'rooted',
    'same',
    'same~1/inside',
    'ä',
  ])
})

t.test('damage in a ZIP', async t => {
  const large = new Random(1).bytes(9 * 2 ** 20)
  for (const [data, deflated] of [
    [text, false],
    [large, false],
    [large, true],
  ]) {
    const zip = writeZip({ a: data, b: text }, { deflated })
    zip[data.length + 20] ^= 1
    const source = await openTree({ zip })
    await t.rejects(
      async () => (await source.tree.findFile('zip/a')).readInto(Buffer.alloc(1), 0),
      /fails its CRC/,
      'not even the first byte is served',
    )
    t.same(await source.read('zip/b'), text)
  }
  const folder = scratch(t, { a: Buffer.alloc(5000) })
  await t.rejects(contentsOf(zipOf(folder, '-P', 'secret')), /image: a: it is encrypted/)
  const unknown = writeZip({ a: text })
  unknown[unknown.indexOf('PK\x01\x02') + 10] = 77
  await t.rejects(contentsOf(unknown), /compression method 77/)
  await t.rejects(contentsOf(zipOf(folder).subarray(0, -30)), {
    code: 'EIO',
    message: /central directory is missing/,
  })
})

t.test('damage in an ISO', async t => {
  const iso = isoOf(scratch(t, { A: text, SUB: { B: text } }))
  const root = iso.readUInt32LE(16 * 2048 + 158)
  iso.writeUInt32LE(root, iso.indexOf('\x03SUB', root * 2048) - 30)
  const looped = await openTree({ iso })
  await t.rejects(looped.names('iso/SUB'), /loop/)
  t.same(await looped.read('iso/A'), text)
  const cut = await openTree({ iso: writeIso({ A: text, B: text }).subarray(0, -2048) })
  t.same(await cut.read('iso/A'), text)
  await t.rejects(cut.read('iso/B'), /cut short/)
})

t.test('other tools read our containers', async t => {
  const files = { GAME: { DEEP: { LONG: new Random(2).bytes(100_000) }, A: text }, B: text }
  for (const [image, command] of [
    [writeAdf(files), ['unadf', '../image']],
    [writeAdf(files, { isFast: true }), ['unadf', '../image']],
    [writeZip(files), ['unzip', '../image']],
  ]) {
    const out = joinPath(scratch(t, { image }), 'out')
    mkdirSync(out)
    run(command[0], command.slice(1), { cwd: out })
    for (const [path, data] of flatten(files)) {
      t.ok(readFileSync(joinPath(out, path)).equals(data), `${command[0]} ${path}`)
    }
  }
  t.equal(
    output('isoinfo', [
      '-i',
      joinPath(scratch(t, { image: writeIso({ 'A.TXT': text }) }), 'image'),
      '-x',
      '/A.TXT;1',
    ]),
    String(text),
  )
})

t.test('damage on a floppy', async t => {
  const header = 882 * 512
  const data = 883 * 512
  const changed = (change, seal = resealed) => {
    const image = writeAdf({ A: Buffer.alloc(1000, 1), B: text })
    change(image)
    return openTree({ adf: seal(image) })
  }
  const chain = await changed(image => image.writeUInt32BE(882, header + 496))
  t.same(await chain.names('adf'), ['A', 'B', 'block-882'])
  t.match(chain.faults(), [/loop/])
  await t.rejects(
    (await changed(image => image.writeUInt32BE(883, header + 304))).read('adf/A'),
    /loop at block 883/,
  )
  await t.rejects(
    (await changed(image => image.writeUInt32BE(5000, header + 304))).read('adf/A'),
    /past the end/,
  )
  await t.rejects(
    (
      await changed(
        image => image[data + 99]++,
        image => image,
      )
    ).read('adf/A'),
    /block 883 fails its checksum/,
  )
})

t.test('a bad block on a floppy fails only the reads that touch it', async t => {
  const data = new Random(3).bytes(5000)
  const image = writeAdf({ A: data })
  image[888 * 512 + 99]++
  const file = await (await openTree({ image })).tree.findFile('image/A')
  t.same(await readRange(file, 0, 5 * 488), data.subarray(0, 5 * 488))
  t.same(await readRange(file, 6 * 488, 2000), data.subarray(6 * 488, 6 * 488 + 2000))
  await t.rejects(readRange(file, 5 * 488, 1), /block 888 fails its checksum/)
})

t.test('a disk with its own loader is a plain file', async t => {
  const noise = new Random(4).bytes(901_120)
  const booter = join(writeFat({ A: text }).subarray(0, 512), noise.subarray(512, 368_640))
  const source = await openTree({ 'a.adf': join('DOS\0', noise.subarray(4)), 'b.img': booter })
  t.same([Object.keys(await source.contents()), source.problems], [['a.adf', 'b.img'], []])
})

t.test("an Amiga's soft links lead where they did", async t => {
  const targets = {
    '/dir/x': '../dir/x',
    '//x': '../../x',
    'a//b': 'a/../b',
    ':x': '../x',
    'Demo:x': '../x',
    'Work:x': 'Work:x',
  }
  for (const [stored, shown] of Object.entries(targets)) {
    const image = writeAdf({ SUB: { LINK: Buffer.alloc(0) } })
    image.write(stored, 883 * 512 + 24)
    image.writeInt32BE(3, 883 * 512 + 508)
    t.equal((await (await openTree({ a: resealed(image) })).tree.find('a/SUB/LINK')).target, shown)
  }
})

t.test('ZIP records that other readers put up with', async t => {
  const patched = (name, extra, change = () => {}) => {
    const zip = writeZip({ [name]: Buffer.alloc(0), 'GAME/A': text })
    const at = zip.indexOf('PK\x01\x02')
    const end = zip.length - 22
    zip.writeUInt16LE(extra.length, at + 30)
    zip.writeUInt32LE(end - at + extra.length, end + 12)
    change(zip.subarray(at))
    return {
      a: join(zip.subarray(0, at + 46 + name.length), extra, zip.subarray(at + 46 + name.length)),
    }
  }
  const names = async (files, options) => (await openTree(files, options)).names('a')
  const unicode = crc => join(le16(0x7075, 7), 1, le32(crc), 'OK')
  t.same(
    await names(patched('GAME', join(), record => (record[38] = 0x10))),
    ['GAME'],
    'a DOS folder',
  )
  t.same(await names(patched('B', le16(0x9999, 500, 0))), ['B', 'GAME'], 'an overlong field')
  t.same(await names(patched('\x80', unicode(crc32(join(0x80))))), ['GAME', 'OK'])
  t.same(
    await names(patched('\x80', unicode(1)), { encoding: 'cp866' }),
    ['GAME', 'А'],
    'a stale name',
  )
  const program = await openTree({ 'a.exe': join('MZ', writeZip({ A: text })) })
  t.same(Object.keys(await program.contents()), ['a.exe'], 'a program stays a file in a folder')
})

t.test('Rock Ridge on an XA disc, and zisofs', async t => {
  const files = { 'A long name.text': Buffer.alloc(100_000, 'words ') }
  const folder = scratch(t, files)
  sameFiles(t, await contentsOf(isoOf(folder, '-R', '-XA')), files, 'XA')
  const path = joinPath(scratch(t), 'z.iso')
  output('xorriso', ['-outdev', path, '-map', folder, '/', '-set_filter_r', '--zisofs', '/', '--'])
  t.notOk(readFileSync(path).includes('words words'))
  sameFiles(t, await contentsOf(readFileSync(path)), files, 'zisofs')
})

t.test('the newest session of a disc, whether or not the image has the gap', async t => {
  const first = isoOf(scratch(t, { OLD: text }), '-R')
  const start = first.length / 2048 + 11_400
  const earlier = joinPath(scratch(t, { first }), 'first')
  const second = isoOf(
    scratch(t, { NEW: Buffer.from('new') }),
    '-R',
    '-C',
    `0,${start}`,
    '-M',
    earlier,
  )
  const wanted = { NEW: Buffer.from('new'), OLD: text }
  sameFiles(t, await contentsOf(join(first, Buffer.alloc(11_400 * 2048), second)), wanted, 'with')
  sameFiles(t, await contentsOf(join(first, second)), wanted, 'without')
  sameFiles(
    t,
    await contentsOf(join(first, isoOf(scratch(t, { X: text })))),
    { OLD: text },
    'an unrelated image',
  )
})

t.test('a form 2 sector is not served as data', async t => {
  const rip = writeRawRip(writeIso({ A: text }), 2)
  rip[rip.length - 2352 + 18] = 0x20
  await t.rejects(contentsOf(rip), /A: sector 21 .*form 2/)
})
