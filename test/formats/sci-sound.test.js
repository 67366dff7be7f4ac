/** The bytes in hexadecimal were worked out from the format's rules. */
import t from 'tap'
import { Random } from '../../dist/scripts/random.js'
import { join } from '../../dist/src/io/fields.js'
import { writeSol } from '../../dist/src/writers/sci-resources.js'
import { ffmpeg, readMidi, readWav } from '../helpers/readers.js'
import { openSci, resource } from '../helpers/sci.js'
import { bytes } from '../helpers/tree.js'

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
