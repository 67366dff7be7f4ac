import { mkdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import t from 'tap'
import { Random } from '../../dist/scripts/random.js'
import { agiDemo } from '../../dist/src/demo/samples/agi.js'
import { blbDemo } from '../../dist/src/demo/samples/blb.js'
import { cineDemo } from '../../dist/src/demo/samples/cine.js'
import { join } from '../../dist/src/io/fields.js'
import { resealed, writeAdf } from '../../dist/src/writers/adf.js'
import { flatten } from '../../dist/src/writers/files.js'
import { writeIso, writeRawRip } from '../../dist/src/writers/iso.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { output, run } from '../helpers/command.js'
import { scratch } from '../helpers/scratch.js'
import { openTree } from '../helpers/tree.js'

const text = Buffer.from('some text, some text')
const games = {
  AGI: agiDemo(),
  CINE: cineDemo(),
  DATA: { 'I.BLB': blbDemo(), EMPTY: Buffer.alloc(0) },
}
const onDisk = await (await openTree(games)).contents()
const contentsOf = async image =>
  (await openTree(joinPath(scratch(t, { image }), 'image'))).contents()

function zipOf(folder, ...flags) {
  const path = joinPath(scratch(t), 'a.zip')
  output('env', ['LC_ALL=C.UTF-8', 'zip', '-qry', ...flags, path, '.'], { cwd: folder })
  return readFileSync(path)
}

const isoOf = (folder, ...flags) =>
  output('genisoimage', ['-quiet', '-input-charset', 'utf-8', ...flags, folder], {
    encoding: 'buffer',
  })

function sameFiles(t, found, wanted, name) {
  t.same(Object.keys(found), Object.keys(wanted), name)
  t.same(
    Object.keys(wanted).filter(path => !found[path]?.equals(wanted[path])),
    [],
  )
}

t.test('games look the same in every container as on disk', async t => {
  const folder = scratch(t, games)
  const iso = isoOf(folder)
  const images = {
    deflated: zipOf(folder),
    stored: zipOf(folder, '-0'),
    ZIP64: zipOf(folder, '-fz'),
    padded: join(zipOf(folder), Buffer.alloc(77, 0x1a)),
    ISO: iso,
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

t.test('long names, deep folders and links', async t => {
  const [long, deep] = [`Très ${'long '.repeat(40)}name.txt`, 'a/b/c/d/e/f/g/h/i/j/deep']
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
  await t.rejects(contentsOf(zipOf(folder, '-Z', 'bzip2')), /compression method 12/)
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
  const [header, data] = [882 * 512, 883 * 512]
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
