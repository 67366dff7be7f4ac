import { cpSync, readFileSync, symlinkSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import t from 'tap'
import { cineDemo } from '../../dist/src/demo/samples/cine.js'
import { join } from '../../dist/src/io/fields.js'
import { times } from '../../dist/src/io/numbers.js'
import { writeAgi, writeLogic } from '../../dist/src/writers/agi.js'
import { writeBlb } from '../../dist/src/writers/blb.js'
import { writeVolumeIndex } from '../../dist/src/writers/cine.js'
import { writeFat } from '../../dist/src/writers/fat.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { CLI, isMounted, mountRetro, output, run, unmountAfter } from '../helpers/command.js'
import { corpus, needsCorpus, scratch } from '../helpers/scratch.js'
import { bytes, openTree } from '../helpers/tree.js'

const text = Buffer.from('text')
const logic = (number, code, volume = 0) => ({
  kind: 'logic',
  number,
  volume,
  data: writeLogic(bytes(code), []),
})
const gameCalling = code =>
  writeAgi([logic(0, code), ...times(3, index => logic(index + 1, '00', 1))])
const { 'VOL.1': volume, ...incomplete } = gameCalling('1602 00')
const stale = { ...gameCalling('00'), 'VOL.1': Buffer.alloc(99) }
const zeroed = { ...incomplete, 'VOL.1': Buffer.alloc(volume.length) }
const brokenEntries = writeBlb(
  times(3, id => ({ id, type: 0x21, packed: bytes('000400'), declaredSize: 9 })),
)
const check = (t, files, ...words) => mountRetro(['--check', ...words], { cwd: scratch(t, files) })

t.test('one verdict a game, and one line a cause', async t => {
  const files = {
    games: {
      incomplete,
      'stale.zip': writeZip({ GAME: stale }),
      zeroed,
      blb: { 'a.blb': brokenEntries },
    },
  }
  const { status, stdout } = check(t, files, 'games')
  t.same(
    [status, ...stdout.split('\n')],
    [
      5,
      'games/blb/a.blb: a Neverhood BLB archive of 3 entries: damaged',
      '  fault: type-21/00000000.bin: the DCL stream is cut short: it has no end code; the same for 2 more files',
      'games/incomplete: a Sierra AGI v2 game: incomplete',
      '  fault: volume 1 is absent: 3 resources',
      'games/stale.zip/GAME: a Sierra AGI v2 game: sound',
      '  note: volume 1 does not hold what the directory says: 3 resources that no logic asks for',
      'games/zeroed: a Sierra AGI v2 game: damaged',
      '  fault: volume 1 does not hold what the directory says: 3 resources',
      stdout.match(/^Checked \d+ files: 3 faults, 1 note$/m)?.[0],
      '',
    ],
  )
  t.match(check(t, { stale }, '-q', 'stale'), { status: 0, stdout: /^$/ })
  t.match(
    check(t, { incomplete }, '--verbose', 'incomplete').stdout,
    '3 resources\n    note: logic/001.bin: left out: its volume 1 is absent\n    fault: logic/002.bin',
  )
})

t.test('the library still hears of each entry', async t => {
  const source = await openTree(incomplete)
  await source.names('logic')
  const problem = (severity, number) => ({
    severity,
    archive: 'test',
    entry: `logic/00${number}.bin`,
    cause: 'left out: its volume 1 is absent',
  })
  t.strictSame(source.problems, [problem('note', 1), problem('fault', 2), problem('note', 3)])
})

t.test('what each family may lack', async t => {
  const { PART01, PART02, ...index } = cineDemo()
  const unused = {
    PART01,
    PART02,
    'VOL.CNF': writeVolumeIndex({ PART01: ['INTRO.PRC'], PART09: ['EXTRA.PI1'] }),
  }
  const { 'VOL.0': first, ...tables } = incomplete
  const cases = [
    [
      { game: { PART01, ...index } },
      /incomplete\n {2}fault: part PART02 is absent: 3 entries that the game loads\n/,
    ],
    [{ game: unused }, /game: sound\nChecked/],
    [{ 'game (Disk 1 of 2)': { PART01 } }, /incomplete\n.*the other disks are absent/],
    [{ game: { PART01 } }, /: sound\n/],
    [{ game: writeBlb([{ id: 1, type: 2, linkTo: 2 }]) }, /incomplete\n.*links to 00000002/],
    [{ game: { 'VOL.1': volume } }, /incomplete\n.*the directory is absent/],
    [{ game: tables }, /incomplete\n.*volume 0 is absent/],
    [
      {
        game: {
          LOGDIR: tables.LOGDIR.subarray(0, 3),
          'VOL.0': Buffer.from(first).fill(0x1e, 7, 8),
        },
      },
      /incomplete\n.*directory of its views is absent/,
    ],
    [
      { set: { Disk1: incomplete, Disk2: { 'VOL.1': volume } } },
      /^set\/Disk1: .*: sound\nset\/Disk2: .*: sound\n/,
    ],
  ]
  for (const [files, stdout] of cases) {
    t.match(check(t, files, Object.keys(files)[0]), {
      status: /incomplete/.test(stdout) ? 5 : 0,
      stdout,
    })
  }
})

t.test('several sources, links and JSON', async t => {
  const cwd = scratch(t, { incomplete, stale, junk: text })
  symlinkSync('../incomplete', joinPath(cwd, 'stale/link'))
  t.match(mountRetro(['--check', 'absent', 'stale'], { cwd }), {
    status: 3,
    stderr: /absent: cannot be read/,
    stdout: /: sound\n[^]*; 1 link not followed \(see --follow-links\)\n$/,
  })
  const { status, stdout } = mountRetro(['--check', '--json', 'junk', 'incomplete'], { cwd })
  const [junk, game] = JSON.parse(stdout)
  t.equal(status, 5)
  t.match(junk, { source: 'junk', error: /not recognised/, games: [] })
  t.match(game, {
    source: 'incomplete',
    links: 0,
    games: [{ path: 'incomplete', format: 'agi', verdict: 'incomplete' }],
  })
  t.match(game.games[0].causes, [
    {
      severity: 'fault',
      cause: 'volume 1 is absent: 3 resources',
      entries: [{ path: 'incomplete/logic/001.bin', severity: 'note' }, {}, {}],
    },
  ])
})

t.test('a mount warns in one line, and its log has one line a cause', async t => {
  const cwd = scratch(t, {
    'a.zip': writeZip({ 'a.st': writeFat(incomplete) }),
    stale,
    brokenEntries,
  })
  const mounted = (source, point) => {
    unmountAfter(t, joinPath(cwd, point))
    return mountRetro(['--log-file', `${point}.log`, source, point], { cwd })
  }
  const logOf = point => readFileSync(joinPath(cwd, `${point}.log`), 'utf8')
  t.match(mounted('a.zip', 'one'), {
    status: 0,
    stderr:
      /^mount-retro: warning: a.zip is incomplete: volume 1 is absent: 3 resources; [^\n]*\n$/,
  })
  t.match(logOf('one'), /^\S+ fault: a.zip\/a.st: volume 1 is absent: 3 resources\n$/)
  t.equal(mounted('stale', 'two').stderr, '')
  mounted('brokenEntries', 'three')
  run('grep', ['-r', 'x', 'three'], { cwd })
  mountRetro(['-u', 'three'], { cwd })
  t.match(logOf('three'), /^[^\n]*cut short[^\n]*\n[^\n]*the same for 1 more file\n$/)
})

t.test('a foreign kind is named', async t => {
  const files = {
    'a.ipf': join('CAPS\0\0\0\x0c'),
    'a.stx': join('RSY\0'),
    'a.dms': join('DMS!'),
    'a.chd': join('MComprHD'),
    'RESMAP.000': text,
    'a.img': Buffer.alloc(368_640, 0xf6),
  }
  const cwd = scratch(t, files)
  const kinds = ['IPF', 'STX', 'DMS', 'CHD', 'SCI', 'booter']
  Object.keys(files).forEach((name, index) => {
    t.match(mountRetro([name], { cwd }), {
      status: 4,
      stderr: new RegExp(`not recognised: .*${kinds[index]}.*is not read`),
    })
  })
  t.match(mountRetro(['--check', '.'], { cwd }), { status: 0, stdout: /note: a.ipf: it is an IPF/ })
})

t.test('no name reaches the terminal raw', async t => {
  const name = 'a\x1b]0;x\x07\x9b\n.blb'
  const cwd = scratch(t, { [name]: brokenEntries, games: { [name]: brokenEntries } })
  unmountAfter(t, joinPath(cwd, `${name}!`))
  const env = { ...process.env, DEBUG: 'mount-retro:*' }
  const runs = [
    ['--check', 'games'],
    ['--check', '--json', 'games'],
    ['--list', 'games'],
    ['--list', '--json', 'games'],
    ['--extract', `out${name}`, 'games'],
    [`absent${name}`],
    [`--${name}`],
    [name, `${name}!`],
  ]
  let printed
  for (const words of runs) {
    const { stdout, stderr } = mountRetro(['--log-file', 'log', ...words], { cwd, env })
    printed = stdout + stderr
    t.ok(/\\(x1B|u001b)/.test(printed) && !/[^\P{Cc}\n]/u.test(printed), words[0].slice(0, 2))
  }
  t.notMatch(readFileSync(joinPath(cwd, 'log'), 'utf8'), /[^\P{Cc}\n]/u)
  output('env', [
    'LC_ALL=C.UTF-8',
    'bash',
    '-c',
    `"$0" "$1" ${printed.split('with: mount-retro')[1]}`,
    process.execPath,
    CLI,
  ])
  t.notOk(isMounted(joinPath(cwd, `${name}!`)), 'and the command to unmount can still be pasted')
})

t.test('real games have quirks and no faults, until a volume is lost', needsCorpus, async t => {
  t.match(
    mountRetro(['--check', joinPath(corpus, 'agi'), joinPath(corpus, 'agi-more/kq4dem.zip')]),
    { status: 0, stdout: /: 0 faults, [1-9]\d* notes\n$/ },
  )
  const copy = scratch(t)
  cpSync(joinPath(corpus, 'agi/sqx'), copy, {
    recursive: true,
    filter: path => !path.endsWith('vol.1'),
  })
  t.match(mountRetro(['--check', copy]), {
    status: 5,
    stdout: /incomplete\n {2}fault: volume 1 is absent: 302 resources\nChecked/,
  })
})
