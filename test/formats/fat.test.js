import { join as joinPath } from 'node:path'
import t from 'tap'
import { Random } from '../../dist/scripts/random.js'
import { sectorsOfMsa } from '../../dist/src/formats/containers/fat/msa.js'
import { fixed, join, le32 } from '../../dist/src/io/fields.js'
import { fromBytes, readAll } from '../../dist/src/io/source.js'
import { writeFat, writeMsa } from '../../dist/src/writers/fat.js'
import { output } from '../helpers/command.js'
import { contentsOf, floppyOf, games, onDisk, sameFiles, text } from '../helpers/containers.js'
import { scratch } from '../helpers/scratch.js'
import { bytes, openTree } from '../helpers/tree.js'

const folder = scratch(t, games)

t.test('a floppy of any size without its boot sector, and one behind a DIM header', async t => {
  for (const size of ['1200', '1440', '2880']) {
    sameFiles(t, await contentsOf(floppyOf(folder, '-f', size).fill(0xf6, 0, 512)), onDisk, size)
  }
  const atari = floppyOf(folder, '-f', '720', '-L', '5')
  sameFiles(t, await contentsOf(join(fixed('BB', 32), atari)), onDisk, 'DIM')
  sameFiles(t, await contentsOf(atari.fill(0, 0, 512)), onDisk, 'with tables of five sectors')
})

t.test('images from mtools', async t => {
  const withoutParameters = image => image.fill(0x90, 0, 512)
  const hardDisk = floppyOf(folder, '-T', '40000', '-h', '4', '-s', '32', '-c', '4')
  const partitionTable = join(
    Buffer.alloc(446 + 4),
    6,
    Buffer.alloc(3),
    fixed(le32(1), 56),
    0x55,
    0xaa,
  )
  const images = {
    ...Object.fromEntries(
      ['360', '720', '1200', '1440'].map(size => [size, floppyOf(folder, '-f', size)]),
    ),
    ...Object.fromEntries(
      ['160', '180', '320', '360'].map(size => [
        `${size} without a BPB`,
        withoutParameters(floppyOf(folder, '-f', size)),
      ]),
    ),
    'ten sectors a track': floppyOf(folder, '-t', '82', '-h', '2', '-s', '10'),
    'no sectors a cluster': floppyOf(folder, '-f', '720').fill(0, 13, 14),
    'a wrong total': floppyOf(folder, '-f', '720').fill(0, 19, 21),
    'a broken first table': floppyOf(folder, '-f', '720').fill(0, 515, 2048),
    'cut short in free space': floppyOf(folder, '-f', '720').subarray(0, 300_000),
    FAT16: hardDisk,
    partitioned: join(partitionTable, hardDisk),
    MSA: writeMsa(floppyOf(folder, '-f', '360')),
  }
  for (const [name, image] of Object.entries(images)) {
    sameFiles(t, await contentsOf(image), onDisk, name)
  }
})

t.test('long and lower-case names', async t => {
  const files = { 'A rather long näme.text': text, 'lower.txt': text }
  sameFiles(t, await contentsOf(floppyOf(scratch(t, files), '-f', '360')), files)
})

t.test('mtools reads our image', async t => {
  const image = joinPath(scratch(t, { image: writeFat({ SUB: { 'A.TXT': text } }) }), 'image')
  t.equal(output('mtype', ['-i', image, '::SUB/A.TXT']), String(text))
})

t.test('a known MSA', async t => {
  const msa = bytes('0e0f 0001 0000 0001 0001  0009 41 e5e50001 e5420 1fe')
  const sectors = await readAll(sectorsOfMsa(fromBytes(msa), msa))
  t.same(sectors, join(Buffer.alloc(512), 'A\xe5', Buffer.alloc(510, 'B')))
})

t.test('damage stays local', async t => {
  const broken = next => {
    const image = writeFat({ A: Buffer.alloc(3000, 1), B: text })
    for (const table of [512, 1536]) image[table + 3] = next
    return openTree({ image })
  }
  await t.rejects((await broken(2)).read('image/A'), /loop at cluster 2/)
  await t.rejects((await broken(0)).read('image/A'), /breaks off after 1024 bytes/)
  t.same(await (await broken(0)).read('image/B'), text)
  const cut = await openTree({
    msa: writeMsa(writeFat({ B: text, A: new Random(1).bytes(30_000) })).subarray(0, 20_000),
  })
  await t.rejects(cut.read('msa/A'), /track \d: cut short/)
  t.same(await cut.read('msa/B'), text)
})
