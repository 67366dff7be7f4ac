import { readdirSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import { open } from 'mount-retro'
import t from 'tap'
import { agiDemo } from '../../dist/src/demo/samples/agi.js'
import { writeBitmap, writeBlb, writeText } from '../../dist/src/writers/blb.js'
import { writeIso } from '../../dist/src/writers/iso.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { mount, mountRetro } from '../helpers/command.js'
import { scratch } from '../helpers/scratch.js'
import { bytes, picture } from '../helpers/tree.js'

const broken = writeBlb([
  { id: 1, type: 2, data: bytes('ffff') },
  { id: 2, type: 2, data: writeBitmap(picture('1234')) },
  { id: 3, type: 6, data: writeText([['words']]) },
])
const cwd = scratch(t, {
  games: {
    'game [a].zip': writeZip(agiDemo()),
    'cd.iso': writeIso({ 'I.BLB': broken }),
    agi: agiDemo(),
  },
})
const listed = (...words) => JSON.parse(mountRetro(['--list', '--json', ...words], { cwd }).stdout)
const paths = (...words) => listed(...words).map(stat => stat.path)

t.test('SOURCE may go on into an archive', async t => {
  const pictures = ['001.bin', '001.png', '001.priority.png']
  t.same(paths('games/game [a].zip/picture'), pictures)
  t.same(paths('games/agi/picture/'), pictures)
  t.same(paths('games/agi/picture/001.bin'), pictures)
  t.same(paths('games/agi/picture/001.png'), ['001.png'])
  t.equal(listed('games/agi/picture')[1].madeFrom, '001.bin')
  t.match(mountRetro(['--check', 'games/cd.iso/I.BLB/text'], { cwd }), {
    status: 0,
    stdout: /Checked 2 files/,
  })
  t.match(mountRetro(['--list', 'games/cd.iso/NONE'], { cwd }), {
    status: 3,
    stderr: /cd.iso\/NONE: cannot be read/,
  })
  t.same(readdirSync(mount(t, ['games/cd.iso/I.BLB'], { cwd })), ['bitmaps', 'text'])
  const source = await open(joinPath(cwd, 'games/cd.iso/I.BLB/text'))
  t.equal(String(await source.read('00000003.txt')), '0\twords\n')
  await source.close()
})

t.test('--only', async t => {
  t.same(paths('--only', '*.priority.png', 'games'), [
    'agi/picture/001.priority.png',
    'game [a].zip/picture/001.priority.png',
  ])
  t.same(paths('--only', '*.zip/sound/*.{bin,wav}', '--only', 'agi/OBJECT', 'games'), [
    'agi/OBJECT',
    'game [a].zip/sound/001.bin',
    'game [a].zip/sound/001.wav',
  ])
  t.same(
    paths('--only', 'game [a].zip/sound/001.wav', 'games'),
    ['game [a].zip/sound/001.wav'],
    'a path matches itself',
  )
  t.same(
    paths('--only', 'text', 'games/cd.iso/I.BLB'),
    ['text', 'text/00000003.bin', 'text/00000003.txt'],
    'a folder brings its content',
  )
  t.match(mountRetro(['--list', '--only', '*.mp3', 'games/agi'], { cwd }), {
    status: 2,
    stderr: /nothing matches/,
  })

  const out = scratch(t)
  const env = { ...process.env, DEBUG: 'mount-retro:*' }
  const { status, stderr } = mountRetro(['--extract', out, '--only', 'agi/*/*.wav', 'games'], {
    cwd,
    env,
  })
  t.same(
    [status, readdirSync(out, { recursive: true }).sort()],
    [0, ['agi', 'agi/sound', 'agi/sound/001.wav']],
  )
  t.notMatch(stderr, /drawing|I\.BLB/, 'nothing else is decoded or entered')
})

t.test('damage counts only where it costs what was picked', async t => {
  const statusOf = glob => mountRetro(['--check', '--only', glob, 'games/cd.iso'], { cwd }).status
  t.same(['*.txt', '00000002.*', '*.png', '00000001.bin'].map(statusOf), [0, 0, 5, 5])
})
