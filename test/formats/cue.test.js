import { chmodSync, readFileSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import t from 'tap'
import { Random } from '../../dist/scripts/random.js'
import { join } from '../../dist/src/io/fields.js'
import { writeIso, writeRawRip } from '../../dist/src/writers/iso.js'
import { output } from '../helpers/command.js'
import { text } from '../helpers/containers.js'
import { ffmpeg, readWav } from '../helpers/readers.js'
import { scratch } from '../helpers/scratch.js'
import { openTree } from '../helpers/tree.js'

const data = writeRawRip(writeIso({ 'A.TXT': text }), 1)
const gap = Buffer.alloc(2 * 2352)
const second = new Random(1).bytes(3 * 2352)
const third = new Random(2).bytes(2352)
const sheet = [
  'REM made up',
  'FILE "C:\\rips\\Café.BIN" BINARY',
  '  TRACK 01 MODE1/2352',
  '    INDEX 01 00:00:00',
  '  TRACK 02 AUDIO',
  '    PREGAP 00:02:00',
  '    INDEX 00 00:00:22',
  '    INDEX 01 00:00:24',
  '  track 03 audio',
  '    index 01 00:00:27',
].join('\r\n')
const bin = join(data, gap, second, third)
const samplesOf = async (source, path) => (await source.read(path)).subarray(44)

t.test('audio tracks, however the sheet was saved', async t => {
  const saved = [
    Buffer.from(sheet),
    Buffer.from(`\ufeff${sheet}`),
    join(sheet.replaceAll('\n', '')),
    Buffer.from(`\ufeff${sheet}`, 'utf16le'),
  ]
  for (const cue of saved) {
    const source = await openTree({ 'a.cue': cue, 'café.bin': bin }, { show: 'decoded' })
    t.same(await source.names(), ['a.cue', 'a.cue.tracks', 'café.bin'])
    t.same(
      [
        await samplesOf(source, 'a.cue.tracks/02.wav'),
        await samplesOf(source, 'a.cue.tracks/03.wav'),
      ],
      [second, third],
    )
  }
})

t.test('bchunk and ffmpeg agree', async t => {
  const cwd = scratch(t, { 'a.cue': Buffer.from(sheet.toUpperCase()), 'a.bin': bin })
  output('bchunk', ['-w', 'a.bin', 'a.cue', 'out'], { cwd })
  const wav = await (await openTree(cwd)).read('a.cue.tracks/02.wav')
  const decoded = input => ffmpeg(['-i', '-', '-ar', '44100', '-ac', '2', '-f', 's16le'], { input })
  t.same(decoded(wav), decoded(readFileSync(joinPath(cwd, 'out02.wav'))))
})

t.test('a file for each track, as the source', async t => {
  const cue = join(
    [
      'FILE 1.bin BINARY',
      'TRACK 01 MODE1/2352',
      'INDEX 01 00:00:00',
      'FILE "2.bin" MOTOROLA',
      'TRACK 02 AUDIO',
      'INDEX 00 00:00:00',
      'INDEX 01 00:00:02',
      'FILE "3.ogg" MP3',
      'TRACK 03 AUDIO',
      'INDEX 01 00:00:00',
      'FILE "4.bin" BINARY',
      'TRACK 04 AUDIO',
      'INDEX 01 00:00:00',
    ].join('\n'),
  )
  const folder = scratch(t, {
    'a.cue': cue,
    '1.bin': data,
    '2.bin': join(gap, second).swap16(),
    '3.ogg': text,
  })
  chmodSync(joinPath(folder, '1.bin'), 0o640)
  const source = await openTree(joinPath(folder, 'a.cue'))
  t.same(await source.names(), ['A.TXT', 'a.cue', 'a.cue.tracks'])
  t.same(await samplesOf(source, 'a.cue.tracks/02.wav'), second)
  t.same(await source.read('a.cue.tracks/03.ogg'), text)
  t.equal((await source.tree.find('A.TXT')).identity.attributes.mode, 0o440)
  t.match(source.faults(), [/4.bin that it names is absent/])
})

t.test("GOG's sheets: any name, tracks in a subfolder, and no INDEX 01", async t => {
  const lines = [
    'FILE "game.gog" BINARY',
    'TRACK 01 MODE1/2352',
    'INDEX 0 00:00:00',
    'FILE "Music\\Track02.ogg" MP3',
    'TRACK 02 AUDIO',
    'INDEX 00 00:00:00',
    'FILE 03.mp3 MP3',
    'TRACK 03 AUDIO',
    'INDEX 02 00:00:00',
    'FILE "..\\04.ogg" MP3',
    'TRACK 04 AUDIO',
  ]
  const game = {
    'game.gog': data,
    MUSIC: { 'track02.OGG': second },
    'Track02.ogg': text,
    '03.mp3': third,
  }
  for (const encoding of ['utf8', 'utf16le']) {
    const saved = Buffer.from(`\ufeff\r\n${lines.join('\r\n')}`, encoding)
    const folder = scratch(t, { game: { ...game, 'GAME.DAT': saved }, '04.ogg': text })
    const source = await openTree(joinPath(folder, 'game/GAME.DAT'))
    t.same(await source.contents(), {
      'A.TXT': text,
      'GAME.DAT': saved,
      'GAME.DAT.tracks/02.ogg': second,
      'GAME.DAT.tracks/03.mp3': third,
    })
    t.match(source.faults(), [/04.ogg that it names is absent/], 'no path leads out of the folder')
  }
})

t.test('a gap at the end of the file before stays out of both tracks', async t => {
  const lines =
    'FILE 1.bin BINARY|TRACK 01 AUDIO|INDEX 01 00:00:00|TRACK 02 AUDIO|INDEX 00 00:00:03|FILE 2.bin BINARY|INDEX 01 00:00:00'
  const source = await openTree({
    'a.cue': join(lines.replaceAll('|', '\n')),
    '1.bin': join(second, gap),
    '2.bin': third,
  })
  t.same(await source.names('a.cue.tracks'), ['01.wav', '02.wav'])
  t.same(
    [
      await samplesOf(source, 'a.cue.tracks/01.wav'),
      await samplesOf(source, 'a.cue.tracks/02.wav'),
    ],
    [second, third],
  )
})

t.test('one WAV from ffmpeg that holds several tracks is cut at its own rate', async t => {
  const lines =
    'FILE all.wav WAVE|TRACK 01 AUDIO|INDEX 01 00:00:00|TRACK 02 AUDIO|INDEX 01 00:00:12'
  const raw = ['-f', 's16le', '-ar', '22050', '-ac', '1', '-i', '-']
  const wav = ffmpeg([...raw, '-f', 'wav'], { input: join(second, third) })
  const source = await openTree({ 'a.cue': join(lines.replaceAll('|', '\n')), 'all.wav': wav })
  t.same(
    [
      await samplesOf(source, 'a.cue.tracks/01.wav'),
      await samplesOf(source, 'a.cue.tracks/02.wav'),
    ],
    [second, third],
  )
  t.equal(readWav(await source.read('a.cue.tracks/02.wav')).rate, 22_050)
})

t.test('a line that makes no sense is named', async t => {
  const source = await openTree({
    'a.cue': Buffer.from(sheet.replace('00:00:24', '24')),
    'a.bin': bin,
  })
  await source.names()
  t.match(source.faults(), [/^a.cue: line 8 .*INDEX 01 24/])
})
