import t from 'tap'
import { robot } from '../../dist/src/demo/art.js'
import { times } from '../../dist/src/io/numbers.js'
import { writeAgi, writeSound, writeView } from '../../dist/src/writers/agi.js'
import { readMidi, readWav } from '../helpers/readers.js'
import { bytes, openTree } from '../helpers/tree.js'

const open = data => openTree(writeAgi([{ kind: 'sound', number: 0, data }]))
const note = (divisor, attenuation = 0, ticks = 60) => ({ ticks, divisor, attenuation })
const play = async (...voices) =>
  readWav(await (await open(writeSound(voices))).read('sound/000.wav'))
const peakOf = samples => samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0)
const risesIn = samples => samples.filter((sample, at) => sample >= 0 && samples[at - 1] < 0).length

/** The strength of one frequency, through a Hann window. */
function strength(samples, hertz) {
  let real = 0
  let imaginary = 0
  samples.forEach((sample, at) => {
    const value = sample * (1 - Math.cos((2 * Math.PI * at) / samples.length))
    real += value * Math.cos((2 * Math.PI * hertz * at) / 44_100)
    imaginary += value * Math.sin((2 * Math.PI * hertz * at) / 44_100)
  })
  return Math.hypot(real, imaginary)
}

t.test('a tune that is cut short plays what is left', async t => {
  const whole = writeSound([[note(254), note(254), note(254)], [note(428)]])
  const source = await open(whole.subarray(0, 8 + 12))
  t.equal(readWav(await source.read('sound/000.wav')).samples.length, 2 * 44_100)
  t.match(source.problems, [{ severity: 'note', cause: /cut short/ }])
})

t.test('a tone has its pitch and its loudness', async t => {
  const { rate, samples } = await play([note(254)])
  t.same([rate, samples.length], [44_100, 44_100])
  t.equal(risesIn(samples), 440)
  t.equal(
    (peakOf(samples) / peakOf((await play([note(254, 10)])).samples)).toFixed(1),
    '10.0',
    'ten steps are 20 dB',
  )
})

t.test('overtones do not fold back', async t => {
  const hertz = 3_579_545 / 32 / 30
  const { samples } = await play([note(30)])
  // Sampled naively, the 11th would come back at a level of 1/11.
  t.ok(strength(samples, 44_100 - 11 * hertz) / strength(samples, hertz) < 0.002)
  t.equal(
    peakOf((await play([note(1)], [note(0)])).samples),
    0,
    'a tone too high to hear, or of divisor 0, is silence',
  )
})

t.test('four voices at their loudest do not clip', async t => {
  const peak = peakOf((await play([note(10)], [note(10)], [note(10)], [note(4)])).samples)
  t.ok(peak > 20_000 && peak < 32_000, `peak ${peak}`)
})

t.test('noise', async t => {
  t.equal(
    risesIn((await play([], [], [], [note(2)])).samples),
    Math.floor(3_579_545 / 2048 / 15),
    'periodic noise repeats every 15 shifts',
  )
  t.equal(
    risesIn((await play([], [], [note(100, 15)], [note(3)])).samples),
    Math.floor(3_579_545 / 32 / 100 / 15),
    'rate 3 follows the third voice',
  )
  t.ok(risesIn((await play([], [], [], [note(6)])).samples) > 200, 'white noise changes more often')
})

t.test('the length is that of the longest voice, up to ten minutes', async t => {
  t.equal(
    (await play([note(100, 0, 3)], [note(100, 0, 0), note(100, 15, 7)])).samples.length,
    7 * 735,
  )
  const source = await open(writeSound([Array(100).fill(note(254, 0, 60_000))]))
  const file = await source.tree.findFile('sound/000.wav')
  t.equal(file.size, 44 + 600 * 88_200)
  const lastSecond = new Int16Array(44_100)
  await file.readInto(Buffer.from(lastSecond.buffer), file.size - 88_200)
  t.ok([440, 441].includes(risesIn(lastSecond)))
})

t.test('noise keeps the rate of a third voice that has ended', async t => {
  const { samples } = await play([], [], [note(100, 15, 1)], [note(3, 0, 120)])
  t.ok([74, 75].includes(risesIn(samples.subarray(44_100))))
})

t.test('a voice ends where it runs into other data', async t => {
  const source = await open(bytes('0800 1400 1400 1400  3c00 0f 8e 90  60ea 0f 8e 12  ffff ffff'))
  t.equal(readWav(await source.read('sound/000.wav')).samples.length, 44_100)
  t.match(source.problems, [{ severity: 'note', cause: /runs into other data/ }])
})

t.test('a CoCo3 sound, even one that opens like a PCjr sound', async t => {
  const source = await open(bytes('0800 000a  153f 003c  ff 0001'))
  const { samples } = readWav(await source.read('sound/000.wav'))
  t.same([samples.length, peakOf(samples.subarray(0, 7350))], [70 * 735, 0])
  t.ok([439, 440].includes(risesIn(samples.subarray(7350))))
  t.same(
    await source.read('sound/000.mid'),
    bytes(`4d546864 00000006 0001 0001 001e  4d54726b 0000001a
      00 ff5103 07a120  00 c050  00 e00040  0a 90457f  3c 804500  00 ff2f00`),
  )
})

t.test('a tune that lies a quarter tone off keeps its intervals in MIDI', async t => {
  // Keys 68.53, 69.48 and 71.51, which plain rounding would make 69, 69 and 72.
  const voices = [[note(261, 6), note(247), note(220, 15), note(220), note(5)], [], [], [note(5)]]
  const [tones, noise] = readMidi(await (await open(writeSound(voices))).read('sound/000.mid'))
  const keys = tones.filter(({ status }) => status === 0x90)
  const [low, high] = tones.find(({ status }) => status === 0xe0).data
  t.same(
    keys.map(({ tick, data }) => [tick, data[0] - keys[0].data[0], data[1]]),
    [
      [0, 0, 64],
      [60, 1, 127],
      [180, 3, 127],
    ],
  )
  t.equal((keys[1].data[0] + (low + 128 * high - 8192) / 4096).toFixed(1), '69.5')
  t.match(noise[0], { status: 0x99, data: [38, 127] })
})

t.test('sound entries that repeat views make one note', async t => {
  const files = writeAgi(
    times(3, number => ({ kind: 'view', number, data: writeView([robot(1)], 0) })),
  )
  const source = await openTree({ ...files, SNDDIR: files.VIEWDIR })
  t.same(
    [await source.names('sound'), source.problems.length],
    [['000.bin', '001.bin', '002.bin'], 1],
  )
})

t.test("other machines' sounds stay raw", async t => {
  const source = await open(bytes('0100 0000 0000 0000 00'))
  t.same([await source.names('sound'), source.faults()], [['000.bin'], []])
})
