/** The package as users get it. These tests fetch its dependencies from npm's cache or registry. */
import { cpSync, existsSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { output, ROOT, run, unmountAfter } from './helpers/command.js'
import { scratch } from './helpers/scratch.js'

const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache))/.test(name)),
)
const npm = (words, cwd) =>
  output('npm', ['--prefer-offline', '--no-audit', ...words], { cwd, env, timeout: 400_000 })

// Packing builds, which must not happen in the checkout while other tests use it.
const copy = scratch(t)
for (const name of [
  'src',
  'mount',
  'scripts',
  'docs',
  'package.json',
  'package-lock.json',
  'tsconfig.json',
  'README.md',
  'LICENSE',
]) {
  cpSync(join(ROOT, name), join(copy, name), { recursive: true })
}
for (const words of [
  ['init', '-q'],
  ['add', '.'],
  ['-c', 'user.name=test', '-c', 'user.email=test@example.org', 'commit', '-qm', 'Test'],
]) {
  output('git', words, { cwd: copy })
}
symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'))
const tarball = join(copy, npm(['pack', '--silent'], copy).trim())

function install(t, from, ...flags) {
  const cwd = scratch(t, { 'package.json': Buffer.from('{ "type": "module" }') })
  const isGlobal = flags.includes('-g')
  npm(['install', ...flags, ...(isGlobal ? ['--prefix', cwd] : []), from], cwd)
  return { cwd, command: join(cwd, isGlobal ? 'bin' : 'node_modules/.bin', 'mount-retro') }
}

for (const [origin, from] of Object.entries({ 'npm pack': tarball, git: `git+file://${copy}` })) {
  for (const flags of [[], ['-g']]) {
    t.test(`from ${origin} ${flags} it mounts the demo`, async t => {
      const { cwd, command } = install(t, from, ...flags)
      unmountAfter(t, join(cwd, 'demo'))
      output(command, ['--demo'], { cwd })
      t.same(readdirSync(join(cwd, 'demo/disks/agi.zip')), ['GAME'])
      output(command, ['-u', 'demo'], { cwd })
      if (flags.length > 0) t.ok(existsSync(join(cwd, 'share/man/man1/mount-retro.1')))
    })
  }
}

t.test('without fuse-native it extracts, and says why it cannot mount', async t => {
  const { cwd, command } = install(t, tarball, '--omit=optional')
  t.notOk(existsSync(join(cwd, 'node_modules/fuse-native')))
  t.match(output(command, ['--demo', '--extract', 'out'], { cwd }), /^Extracted \d+ files/)
  t.match(run(command, ['--demo'], { cwd }), {
    status: 6,
    stderr: /fuse-native cannot be loaded.*--extract/,
  })
  t.notOk(existsSync(join(cwd, 'demo')))

  writeFileSync(
    join(cwd, 'use.ts'),
    "import { open, type Stat } from 'mount-retro'\nexport const stats: Stat[] = await (await open('a')).list()\n",
  )
  const options = [
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    '--target',
    'es2022',
    '--types',
    'node',
    '--typeRoots',
    join(ROOT, 'node_modules/@types'),
  ]
  t.match(
    run(join(ROOT, 'node_modules/.bin/tsc'), [...options, 'use.ts'], { cwd }),
    { status: 0, stdout: /^$/ },
    'its type declarations stand alone',
  )
})
