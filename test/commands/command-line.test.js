import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { parseCommandLine, parseSize } from '../../dist/mount/cli/command-line.js'
import { OPTIONS } from '../../dist/mount/cli/option-table.js'
import { mountRetro, output, ROOT, run } from '../helpers/command.js'
import { scratch } from '../helpers/scratch.js'

t.same(['12', '2k', '1.5M', '1GiB'].map(parseSize), [12, 2048, 1.5 * 2 ** 20, 2 ** 30])

t.test('-o takes our options beside the usual ones', async t => {
  const words = [
    'game.v1.blb',
    '-o',
    'rw,nosuid,cache-size=1M,log_file=a\\,b,uid=5',
    '-o',
    'allow_other,show=raw',
    '--show',
    'decoded',
  ]
  t.match(parseCommandLine(words), {
    command: 'mount',
    settings: {
      mountPoint: 'game.v1',
      logFile: 'a,b',
      fuseOptions: ['uid=5', 'allow_other'],
      tree: { cacheSize: 2 ** 20, show: 'decoded' },
    },
  })
})

t.test('wrong usage is exit 2 and one line', async t => {
  const cwd = scratch(t, { a: Buffer.from('a') })
  const cases = [
    [],
    ['a', 'b', 'c'],
    ['--bogus', 'a'],
    ['-u'],
    ['--list', '--check', 'a'],
    ['--json', 'a'],
    ['--only', '*', 'a'],
    ['--list', '--skip-existing', 'a'],
    ['--list', 'a', 'b'],
    ['--extract'],
    [''],
    ['--cache-size', 'lots', 'a'],
    ['--show', 'some', 'a'],
    ['--format', 'wad', 'a'],
    ['--encoding', 'klingon', 'a'],
    ['--palette', 'none', 'a'],
    ['-o', 'bogus', 'a'],
    ['-o', 'show', 'a'],
    ['--log-file', 'no/such', 'a'],
    ['--log-file', 'a', 'a'],
  ]
  for (const words of cases) {
    t.match(
      mountRetro(words, { cwd }),
      { status: 2, stdout: /^$/, stderr: /^mount-retro: .+\n$/ },
      words.join(' '),
    )
  }
})

t.notMatch(mountRetro(['-u']).stderr, '--demo', '-u alone does not suggest the demo')

t.test('help, the man page, the completion and the manual know every option', async t => {
  const completion = join(ROOT, 'dist/share/mount-retro.bash')
  const complete = (previous, current) =>
    output('bash', [
      '-c',
      'source "$0"; _mount_retro mount-retro "$1" "$2"; echo "${COMPREPLY[*]}"',
      completion,
      current,
      previous,
    ]).trim()
  const manPage = run('man', ['--warnings', '-l', join(ROOT, 'dist/share/mount-retro.1')], {
    env: { ...process.env, LC_ALL: 'C', MANWIDTH: '200' },
  })
  t.equal(manPage.stderr, '')
  const texts = [
    mountRetro(['--help']).stdout,
    manPage.stdout,
    complete('', '-'),
    readFileSync(join(ROOT, 'docs/command-line.md'), 'utf8'),
  ]
  for (const text of texts) {
    t.same(
      OPTIONS.filter(({ name }) => !text.includes(`--${name}`)),
      [],
    )
  }
  t.equal(complete('--show', 'd'), 'decoded')
  t.equal(
    mountRetro(['--version']).stdout,
    `${JSON.parse(readFileSync(join(ROOT, 'package.json'))).version}\n`,
  )
})
