/** The bytes in hexadecimal were worked out from the format's rules. */
import { chmodSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import t from 'tap'
import { Random } from '../../dist/scripts/random.js'
import { join } from '../../dist/src/io/fields.js'
import { writeSol } from '../../dist/src/writers/sci-resources.js'
import { ffmpeg, readMidi, readWav } from '../helpers/readers.js'
import { openSci, resource, sciGame } from '../helpers/sci.js'
import { scratch } from '../helpers/scratch.js'
import { bytes, openTree } from '../helpers/tree.js'

async function tracksOf(source) {
  return readMidi(await source.read('sound/001.mid')).map(track =>
    track
      .filter(event => event.status !== 0xff)
      .map(({ tick, status, data }) => `${tick} ${join(status, ...data).toString('hex')}`),
  )
}

t.test('an old sound keeps the MT-32, and drops cues and private controllers', async t => {
  const channels = join(bytes('00 0101 0104'), Buffer.alloc(28))
  const events = bytes('00 903c40  90 3c00  f8 01 b04b01  00 b00764  00 914040  00 cf7f  fc')
  const source = await openSci([resource(4, 1, join(channels, events))])
  t.same(await tracksOf(source), [['0 903c40', '144 903c00', '385 b00764']])
})

t.test('a new sound prefers General MIDI, and its sample is a WAV', async t => {
  const list = '00 0000 1700 0700 ff  07 0000 1e00 0700 0000 2500 0c00 ff  ff'
  const channels = '0001 00 903040 fc  0101 05 913c40 fc  fe00 401f 0200 0000 0200 7f81'
  const source = await openSci([resource(4, 1, list + channels)], { layout: 'C' })
  t.same(await tracksOf(source), [['5 913c40']])
  t.match(readWav(await source.read('sound/001.wav')), { rate: 8000, samples: [0x7f, 0x81] })
})

const SOL = '8d 0b 534f4c00 401f 00 02000000 1020'

t.test('the maps of effects and of speech', async t => {
  const volume = bytes(`000000 ${SOL}`)
  const maps = [
    [65_535, '0700 03000000 ffffffffffff', 'audio/007.wav'],
    [65_535, '0700 030000 ffffffffff', 'audio/007.wav'],
    [10, `01000000 01020381 010000 0100 ${'ff'.repeat(11)}`, 'speech/010/001-002-003-001.wav'],
    [10, `01020301 01000000 0200 ${'ff'.repeat(10)}`, 'speech/010/001-002-003-001.wav'],
  ]
  for (const [number, map, path] of maps) {
    const files = { 'RESOURCE.AUD': volume }
    const source = await openSci([resource(16, number, map)], { layout: 'D' }, files)
    t.same([...readWav(await source.read(path)).samples], [0x10, 0x20], map)
  }
})

const samplesAt = async (source, path) => [...readWav(await source.read(path)).samples]

t.test("bit 6 of a sequence adds a second length in King's Quest VI alone", async t => {
  const other = SOL.replace('1020', '3040')
  const games = {
    // Lip data of 2 and of 3 bytes comes before the first recording, and of 1 before the second.
    "King's Quest VI": ['010203c1 000000 0200 0300', `aaaa bbbbbb ${SOL} aa ${other}`, '140000'],
    'another game': ['010203c1 000000 0200', `aaaa ${SOL} aa ${other}`, '110000'],
  }
  for (const [game, [first, volume, step]] of Object.entries(games)) {
    const map = `00000000 ${first} 01020382 ${step} 0100 ${'ff'.repeat(11)}`
    const files = { 'RESOURCE.AUD': bytes(volume) }
    const source = await openSci([resource(16, 10, map)], { layout: 'D' }, files)
    t.same(await samplesAt(source, 'speech/010/001-002-003-001.wav'), [0x10, 0x20], game)
    t.same(await samplesAt(source, 'speech/010/001-002-003-002.wav'), [0x30, 0x40], game)
    t.same(source.problems, [], game)
  }
})

t.test("the two forms of the map on SCI1's CDs", async t => {
  const maps = {
    plain: '0700 01000020 02000000  0800 00000030 01000000  ffff',
    'with the type in each number': '0768 01000004 02000000  0868 00000006 01000000  ffff',
  }
  for (const [form, map] of Object.entries(maps)) {
    const files = {
      'audio001.map': bytes(`${map} 0000000000000000`),
      'AUDIO001.002': bytes('00 7f81 00'),
    }
    const source = await openSci([], { layout: 'C' }, files)
    t.same(await source.names('audio'), ['007.bin', '007.wav'], form)
    t.same(await source.read('audio/007.bin'), bytes('7f81'), form)
    t.match(readWav(await source.read('audio/007.wav')), { rate: 11_025, samples: [0x7f, 0x81] })
    t.match(source.faults(), [/008.bin: left out: AUDIO001.003 is absent/], form)
  }
})

t.test("a CD's recordings are closed to whoever may not read their map", async t => {
  const files = { 'AUDIO001.MAP': bytes('0700 00000020 01000000'), 'AUDIO001.002': bytes('80') }
  const folder = scratch(t, { ...sciGame([], { layout: 'C' }), ...files })
  chmodSync(joinPath(folder, 'AUDIO001.MAP'), 0o600)
  const { tree } = await openTree(folder)
  t.equal((await tree.find('audio/007.wav')).identity.attributes.mode, 0o400)
})

t.test('DPCM', async t => {
  const data = new Random(3).bytes(3000)
  const decoded = async (flags, packed) => {
    const source = await openSci([], { layout: 'D' }, { '1.AUD': writeSol(packed, 8000, flags) })
    return source.read('audio/001.wav')
  }
  t.same([...readWav(await decoded(1, bytes('17 8f'))).samples], [129, 150, 129, 129])
  t.same([...readWav(await decoded(5, bytes('01 ff 7f'))).samples], [8, -16_376, 8])
  // FFmpeg knows the newer kind of file by its 0C.
  const input = join(bytes('8d 0c 534f4c00 401f 05 b80b0000 00'), data)
  t.same(
    (await decoded(5, data)).subarray(44),
    ffmpeg(['-f', 'sol', '-i', '-', '-f', 's16le'], { input, tolerate: /Input\/output error/ }),
  )
})
