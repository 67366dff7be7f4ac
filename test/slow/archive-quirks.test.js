/** What archives from other people's tools hold: parts, programs in front, links, dates and junk. */
import { appendFileSync, readdirSync, readFileSync, statSync, utimesSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import { crc32, gzipSync } from 'node:zlib'
import t from 'tap'
import { Random } from '../../dist/scripts/random.js'
import { fixed, join, le16, le32 } from '../../dist/src/io/fields.js'
import { sum } from '../../dist/src/io/numbers.js'
import { flatten } from '../../dist/src/writers/files.js'
import {
  sevenBitNumber,
  writeBzip2,
  writeXz,
  writeZstd,
} from '../../dist/src/writers/packed-streams.js'
import {
  writeArj,
  writeLha,
  writeRar,
  writeRarVolumes,
  writeSevenZip,
  writeTar,
} from '../../dist/src/writers/stored-archives.js'
import { mount, mountRetro, output } from '../helpers/command.js'
import { contentsOf, madeBy, sameFiles, sevenZipOf, text } from '../helpers/containers.js'
import { scratch } from '../helpers/scratch.js'
import { openTree } from '../helpers/tree.js'

const files = { A: new Random(1).bytes(3000), B: text, SUB: { C: new Random(2).bytes(2000) } }
const wanted = Object.fromEntries(flatten(files))
const folder = scratch(t, files)

async function membersOf(source, archive) {
  const all = Object.entries(await source.contents()).filter(([path]) =>
    path.startsWith(`${archive}/`),
  )
  return Object.fromEntries(all.map(([path, data]) => [path.slice(archive.length + 1), data]))
}

function without(files, name) {
  return Object.fromEntries(Object.entries(files).filter(([each]) => each !== name))
}

/** The verdicts of --check other than `unknown`, with their causes. */
function complaintsAbout(t, files) {
  const [{ games }] = JSON.parse(mountRetro(['--check', '--json', scratch(t, files)]).stdout)
  return games
    .filter(game => game.verdict !== 'unknown')
    .map(game => `${game.verdict}: ${game.causes[0].cause}`)
}

t.test('ARJ, and tar in xz, bzip2 and Zstandard, from their own tools', async t => {
  const images = {
    arj: madeBy(folder, 'a.arj', ['arj', 'a', '-r', '-y', 'OUT', '*']),
    ...Object.fromEntries(
      ['xz', 'bzip2', 'zstd'].map(tool => [
        tool,
        madeBy(folder, 'a', ['tar', `--${tool}`, '-cf', 'OUT', '.']),
      ]),
    ),
  }
  for (const [name, image] of Object.entries(images)) {
    sameFiles(t, await contentsOf(image), wanted, name)
    await t.rejects(contentsOf(image.subarray(0, -40)), { name: 'RetroError' }, `${name}, cut`)
  }
  sameFiles(t, await contentsOf(join(images.bzip2, '\x1a\x1a\x1a')), wanted, 'padded')
  const { tree } = await openTree({ a: images.arj })
  t.equal(
    (await tree.find('a/A')).identity.attributes.mtimeMs,
    Math.floor(statSync(`${folder}/A`).mtimeMs / 1000) * 1000,
  )
})

t.test('their tools read our streams', async t => {
  const data = join(Buffer.alloc(700), files.A, text)
  for (const [tool, write] of Object.entries({ xz: writeXz, bzip2: writeBzip2, zstd: writeZstd })) {
    t.same(output(tool, ['-dc'], { input: write(data), encoding: 'buffer' }), data, tool)
  }
  t.equal(
    output('7zz', ['e', '-so', joinPath(scratch(t, { a: writeArj(files) }), 'a'), 'B']),
    String(text),
  )
  const alone = { 'a.xz': writeXz(text), 'a.bz2': writeBzip2(text), 'a.zst': writeZstd(text) }
  t.same(
    await (await openTree(alone)).contents(),
    alone,
    'one that holds no container stays a file',
  )
})

t.test('gzip of several members, and with junk after it', async t => {
  const large = { A: new Random(3).bytes(1_200_000), B: text }
  for (const content of [files, large]) {
    const tar = writeTar(content)
    const two = join(gzipSync(tar.subarray(0, -3000)), gzipSync(tar.subarray(-3000)))
    for (const junk of ['', '\x1a', '\x1a'.repeat(100), 'a note that a mailer has added']) {
      sameFiles(
        t,
        await contentsOf(join(two, junk)),
        Object.fromEntries(flatten(content)),
        JSON.stringify(junk),
      )
    }
    two[two.length - 6] ^= 1
    await t.rejects(contentsOf(two), /fails its CRC/)
  }
})

t.test('archives in parts', async t => {
  const split = type => {
    const out = scratch(t)
    output('7zz', ['a', '-mx0', '-v2k', `-t${type}`, joinPath(out, `g.${type}`), '.'], {
      cwd: folder,
    })
    return Object.fromEntries(
      readdirSync(out).map(name => [name, readFileSync(joinPath(out, name))]),
    )
  }
  const volumes = (...names) =>
    Object.fromEntries(writeRarVolumes(files, 3).map((data, index) => [names[index], data]))
  const sets = [
    split('7z'),
    split('zip'),
    volumes('g.rar', 'g.r00', 'G.R01'),
    volumes('g.part01.rar', 'g.part02.rar', 'g.part03.rar'),
  ]
  for (const set of sets) {
    const [first, ...later] = Object.keys(set)
    const source = await openTree(set)
    sameFiles(t, await membersOf(source, first), wanted, first)
    for (const name of later) t.same(await source.read(name), set[name])
    t.same(source.problems, [])
    for (const name of Object.keys(set)) {
      const complaints = complaintsAbout(t, without(set, name))
      t.ok(complaints.length > 0)
      for (const each of complaints) {
        t.match(each, new RegExp(`^incomplete: its part ${name} is absent`, 'i'))
      }
    }
  }
  const input = join(writeRarVolumes(files, 3))
  t.same(
    output('bsdtar', ['-xOf', '-', 'A'], { input, encoding: 'buffer' }),
    files.A,
    'bsdtar reads our volumes',
  )
})

t.test('a self-extractor opens as the source, and stays a file in a folder', async t => {
  const program = join(
    'MZ',
    Buffer.alloc(999, 1),
    '..-lh5-',
    'Rar!\x1a\x07\0',
    '7z\xbc\xaf\x27\x1c',
    '\x60\xea',
    Buffer.alloc(99, 1),
  )
  const levelTwo = madeBy(folder, 'a.lha', ['jlha', 'a2', 'OUT', ...readdirSync(folder)])
  for (const archive of [
    ...[writeLha, writeRar, writeSevenZip, writeArj].map(write => write(files)),
    levelTwo,
  ]) {
    sameFiles(t, await contentsOf(join(program, archive)), wanted)
    t.same(Object.keys(await (await openTree({ 'a.exe': join(program, archive) })).contents()), [
      'a.exe',
    ])
  }
  await t.rejects(contentsOf(program), { code: 'EFORMAT' })
})

/** A header of level 1, with extensions of a type and a value. */
function lhaMember(method, name, extensions, dosTime = 0x14210000) {
  const chain = extensions.map(([type, value]) => join(le16(join(value).length + 3), type, value))
  const rest = join(chain, le16(0))
  const header = join(
    method,
    le32(rest.length - 2, 0, dosTime),
    0x20,
    1,
    name.length,
    name,
    le16(0),
    'A',
    rest.subarray(0, 2),
  )
  return join(header.length, sum(header), header, rest.subarray(2))
}

t.test("LHA's empty folders and links, as lhasa gives them", async t => {
  const link = lhaMember('-lhd-', 'empty', [
    [2, 'link|Game\xff'],
    [0x50, le16(0o120777)],
  ])
  const archive = join(
    lhaMember('-lh0-', 'empty', [[2, 'Game\xff']]),
    lhaMember('-lh0-', '', [[2, 'Game\xffSaves\xff']]),
    lhaMember('-lh0-', '', [[2, 'Game\xff']]),
    link,
    0,
  )
  const { names, tree } = await openTree({ archive })
  t.same(
    [await names('archive'), await names('archive/Game'), await names('archive/Game/Saves')],
    [['Game', 'link'], ['Saves', 'empty'], []],
  )
  t.equal((await tree.find('archive/link')).target, 'Game/empty')
  t.match(output('lhasa', ['l', '-'], { input: join(link, 0) }), 'link -> Game/empty')
})

t.test("RAR's links", async t => {
  const four = writeRar({ link: Buffer.from('SUB/C') })
  const header = four.subarray(20, 20 + four.readUInt16LE(25))
  header[15] = 3
  header.writeUInt32LE(0o120777, 28)
  header.writeUInt16LE(crc32(header.subarray(2)) & 0xffff)

  const block = (...fields) => {
    const body = join(join(fields).length, fields)
    return join(le32(crc32(body)), body)
  }
  const file = (name, size) => [0, size, sevenBitNumber(0o100644), 0, 1, name.length, name]
  const redirect = (type, name) =>
    block(2, 3, 6, 0, file(name, type === 1 ? 1 : 3), 5, 5, type, 0, 1, 'a')
  const five = join(
    'Rar!\x1a\x07\x01\0',
    block(1, 0, 0),
    block(2, 2, 3, file('a', 3)),
    'one',
    redirect(4, 'hard'),
    redirect(1, 'soft'),
    block(5, 0, 0),
  )
  const cwd = scratch(t, { four, five })
  t.match(output('bsdtar', ['-tvf', 'four'], { cwd }), 'link -> SUB/C')
  t.match(output('bsdtar', ['-tvf', 'five'], { cwd }), /hard link to a\n.*soft -> a/)
  const source = await openTree(cwd)
  t.same(
    [
      (await source.tree.find('four/link')).target,
      (await source.tree.find('five/soft')).target,
      await source.text('five/hard'),
    ],
    ['SUB/C', 'a', 'one'],
  )
})

t.test('the last member of a name in an updated tar is the file', async t => {
  const cwd = scratch(t, { foo: Buffer.from('old') })
  output('tar', ['-cf', 'a.tar', 'foo'], { cwd })
  appendFileSync(joinPath(cwd, 'foo'), ' and new')
  output('tar', ['-rf', 'a.tar', './foo'], { cwd })
  const source = await openTree(joinPath(cwd, 'a.tar'))
  t.same([await source.text('foo'), await source.text('foo~1')], ['old and new', 'old'])
})

t.test("local dates follow the zone's rule for their own day", async t => {
  const noonOn = (month, archive, at) => {
    archive.writeUInt32LE((((12 << 9) | (month << 5) | 4) << 16) | (12 << 11), at)
    return archive
  }
  const lha = month =>
    join(lhaMember('-lh0-', 'A', [], noonOn(month, Buffer.alloc(4), 0).readUInt32LE()), 0)
  const rar = month => {
    const archive = noonOn(month, writeRar({ A: text }), 40)
    archive.writeUInt16LE(crc32(archive.subarray(22, 20 + archive.readUInt16LE(25))) & 0xffff, 20)
    return archive
  }
  const cwd = scratch(t, { in: { lha1: lha(1), lha7: lha(7), rar1: rar(1), rar7: rar(7) } })
  mountRetro(['--extract', 'out', 'in'], { cwd, env: { ...process.env, TZ: 'Europe/Berlin' } })
  const hourOf = name => statSync(joinPath(cwd, 'out', name, 'A')).mtime.getUTCHours()
  t.same(['lha1', 'lha7', 'rar1', 'rar7'].map(hourOf), [11, 10, 11, 10])
})

t.test('a date before 1970', async t => {
  const date = new Date(Date.UTC(1969, 6, 20, 20, 17, 40))
  const from = scratch(t, { A: text })
  utimesSync(joinPath(from, 'A'), date, date)
  const images = {
    gnu: madeBy(from, 'a', ['tar', '-cf', 'OUT', 'A']),
    pax: madeBy(from, 'a', ['tar', '--format=pax', '-cf', 'OUT', 'A']),
    sz: sevenZipOf(from),
  }
  const cwd = scratch(t, { images })
  t.equal(mountRetro(['--extract', 'out', 'images'], { cwd }).status, 0)
  const mounted = mount(t, ['--driver', 'direct', joinPath(cwd, 'images')])
  for (const name of Object.keys(images)) {
    for (const top of [joinPath(cwd, 'out'), mounted]) {
      t.equal(output('stat', ['-c', '%Y', joinPath(top, name, 'A')]), `${date / 1000}\n`, name)
    }
  }
})

t.test('what is not read says so, and is not called damaged', async t => {
  const levelThree = writeLha({ A: text })
  levelThree[20] = 3
  const oldMethod = writeLha({ A: text })
  oldMethod[5] = '1'.charCodeAt(0)
  oldMethod[1]++
  const cases = [
    [levelThree, /^unchecked: .*level 3, which are not read/],
    [oldMethod, /^unchecked: its method -lh1- is not read/],
    [
      writeSevenZip({ A: text }, '\x04\xf7\x11\x01'),
      /^unchecked: its method Zstandard is not read/,
    ],
  ]
  for (const [archive, complaint] of cases) t.match(complaintsAbout(t, { archive }), [complaint])

  for (const [start, kind] of [
    ['LZX\0\x0c\0\x0a', 'LZX'],
    ['TD\0\x55\x15', 'TD0'],
    ['IMD 1.18: ', 'IMD'],
  ]) {
    await t.rejects(contentsOf(fixed(start, 100)), {
      code: 'EFORMAT',
      message: new RegExp(`${kind} .*is not read`),
    })
  }
})
