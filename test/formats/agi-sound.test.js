import t from 'tap'
import { writeAgi, writeSound } from '../../dist/src/writers/agi.js'
import { readWav } from '../helpers/readers.js'
import { bytes, openTree } from '../helpers/tree.js'

const open = data => openTree(writeAgi([{ kind: 'sound', number: 0, data }]))
const note = (divisor, attenuation = 0, ticks = 60) => ({ ticks, divisor, attenuation })
const play = async (...voices) =>
  readWav(await (await open(writeSound(voices))).read('sound/000.wav'))
const peakOf = samples => samples.reduce((peak, sample) => Math.max(peak, Math.abs(sample)), 0)
const risesIn = samples => samples.filter((sample, at) => sample >= 0 && samples[at - 1] < 0).length

/** The strength of one frequency, through a Hann window. */
function strength(samples, hertz) {
  let [real, imaginary] = [0, 0]
  samples.forEach((sample, at) => {
    const value = sample * (1 - Math.cos((2 * Math.PI * at) / samples.length))
    real += value * Math.cos((2 * Math.PI * hertz * at) / 44_100)
    imaginary += value * Math.sin((2 * Math.PI * hertz * at) / 44_100)
  })
  return Math.hypot(real, imaginary)
}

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

t.test("other machines' sounds stay raw", async t => {
  const source = await open(bytes('0100 0000 0000 0000 00'))
  t.same([await source.names('sound'), source.faults()], [['000.bin'], []])
})
