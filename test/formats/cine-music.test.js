import { join as joinPath } from 'node:path'
import t from 'tap'
import { fixed, join } from '../../dist/src/io/fields.js'
import { sum, times } from '../../dist/src/io/numbers.js'
import { writeModule, writePart } from '../../dist/src/writers/cine.js'
import { mount } from '../helpers/command.js'
import { ffmpeg, readMidi, readWav } from '../helpers/readers.js'
import { scratch } from '../helpers/scratch.js'
import { bytes, openTree } from '../helpers/tree.js'

const ROW = (6 * 14_565 * 44_100) / 709_379
const wave = Buffer.from(times(2048, at => Math.round(100 * Math.sin((at * Math.PI) / 16))))
const rest = count => Array(count).fill([0, 0])
/** A note, a softer and higher one, a stop, and then a note on the right. */
const rows = [
  [428, 0x1000],
  ...rest(7),
  [214, 0x1620],
  ...rest(7),
  [0xfffe, 0],
  ...rest(7),
  [0, 0, 285, 0x1000],
]

function played(path) {
  return new Int16Array(
    Uint8Array.from(ffmpeg(['-i', path, '-ar', '44100', '-ac', '2', '-f', 's16le'])).buffer,
  )
}

/** The pitch and loudness of both sides over six rows. */
function measure(samples, firstRow) {
  const frames = times(Math.round(6 * ROW), at => Math.round((firstRow + 1) * ROW) + at)
  const [left, right] = [0, 1].map(side =>
    Math.sqrt(sum(frames.map(frame => samples[2 * frame + side] ** 2)) / frames.length),
  )
  const side = Number(right > left)
  const rises = frames.filter(
    frame => samples[2 * frame + side] > 0 && samples[2 * frame - 2 + side] <= 0,
  ).length
  return { side, loudness: Math.max(left, right), hertz: (rises * 44_100) / frames.length }
}

const isNear = (found, wanted, share) => Math.abs(found / wanted - 1) < share

t.test("the WAV and the MOD agree with FFmpeg's playing of the module", async t => {
  const path = mount(t, [
    scratch(t, { 'A.DAT': writeModule('', rows, { sample: wave, loop: [0, 1024] }) }),
  ])
  const [oracle, ...ours] = ['A.DAT', 'A.DAT.wav', 'A.DAT.mod'].map(name =>
    played(joinPath(path, name)),
  )
  t.ok(isNear(measure(oracle, 0).hertz, 3_546_895 / 428 / 32, 0.01), 'the oracle plays the note')
  for (const samples of ours) {
    t.ok(isNear(samples.length, oracle.length, 0.02), 'length')
    const shareOfFirst = (all, row) => measure(all, row).loudness / measure(all, 0).loudness
    for (const row of [0, 8, 24]) {
      t.ok(
        isNear(measure(samples, row).hertz, measure(oracle, row).hertz, 0.01),
        `pitch at row ${row}`,
      )
      t.ok(isNear(shareOfFirst(samples, row), shareOfFirst(oracle, row), 0.03), 'volume')
      t.equal(measure(samples, row).side, measure(oracle, row).side)
    }
    t.ok(shareOfFirst(samples, 16) < 0.01, 'the stop')
  }
})

t.test('Operation Stealth plays an octave lower, with instruments from any disk', async t => {
  const source = await openTree({
    Disk1: { SONS3: writePart({ BOND1: writeModule('BASS.SND', rows, { loop: [0, 1024] }) }) },
    Disk2: { SAMPLES1: writePart({ 'BASS.SND': wave }) },
  })
  const { samples } = readWav(await source.read('Disk1/SONS3/BOND1.wav'))
  t.ok(isNear(measure(samples, 0).hertz, 3_546_895 / 856 / 32, 0.015))
  t.same(await source.names('Disk2/SAMPLES1'), ['BASS.SND', 'BASS.SND.wav'])
  t.same(source.problems, [])
})

t.test('DOS music, even if it begins with SONG', async t => {
  const module = writeModule('ORGAN.INS', [428, [0xfffe, 0], [214, 0]], { tempo: 120 }).fill(
    'SONG',
    0,
    4,
  )
  const source = await openTree({
    'BASESON.SND': writePart({ 'A.DAT': module, 'ORGAN.H32': fixed(join(0x80, 'Pipes'), 247) }),
  })
  t.match(await source.text('BASESON.SND/A.DAT.txt'), /^tempo 120\n/)
  const [[tempo, timbre], channel] = readMidi(await source.read('BASESON.SND/A.DAT.mid'))
  t.equal(Buffer.from(tempo.data).readUIntBE(0, 3), 4 * 14 * 9155)
  t.same(
    [join(timbre.data.slice(0, 12)), timbre.data.length, sum(timbre.data.slice(4, -1)) % 128],
    [join(bytes('41101612 080000'), 'Pipes'), 255, 0],
  )
  t.same(
    join(channel[0].data),
    bytes('41101612 030000  0200 18320c030100 53 07 000000000000  47 f7'),
  )
  t.same(
    channel.slice(2, -1).map(({ tick, status, data }) => [tick, status, ...data]),
    [
      [0, 0xb1, 7, 105],
      [0, 0xb1, 0x7b, 0],
      [0, 0x91, 50, 127],
      [48, 0x81, 50, 0],
      [48, 0xb1, 0x7b, 0],
      [48, 0x91, 62, 127],
      [1536, 0x81, 62, 0],
    ],
  )
})
