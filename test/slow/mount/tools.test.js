import {
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  statSync,
  symlinkSync,
  unlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { demoFiles } from '../../../dist/src/demo/index.js'
import { writeBitmap, writeBlb } from '../../../dist/src/writers/blb.js'
import { mount, output, run } from '../../helpers/command.js'
import { ffmpeg } from '../../helpers/readers.js'
import { corpus, needsCorpus, scratch } from '../../helpers/scratch.js'
import { openTree, picture } from '../../helpers/tree.js'

const filesIn = folder =>
  output('find', [folder, '-type', 'f', '-printf', '%P\n']).trim().split('\n').sort()

t.test('the demo', async t => {
  const path = mount(t, ['--demo'])
  const wanted = await (await openTree(demoFiles())).contents()
  const names = Object.keys(wanted).sort()
  const differing = folder =>
    names.filter(name => !readFileSync(join(folder, name)).equals(wanted[name]))
  t.same(filesIn(path), names, 'find')
  t.same(
    names.filter(name => statSync(join(path, name)).size !== wanted[name].length),
    [],
    'sizes are exact before any read',
  )

  const video = join(path, 'laser.lib/WALK.MM.avi')
  const mapped =
    'import mmap, sys; f = open(sys.argv[1]); sys.stdout.buffer.write(mmap.mmap(f.fileno(), 0, prot=mmap.PROT_READ)[:])'
  t.ok(
    output('python3', ['-c', mapped, video], { encoding: 'buffer' }).equals(
      wanted['laser.lib/WALK.MM.avi'],
    ),
    'mmap',
  )
  t.same(differing(path), [])

  const synced = scratch(t)
  const untarred = scratch(t)
  const copied = scratch(t)
  output('cp', ['-r', path, copied])
  output('rsync', ['-a', `${path}/`, synced])
  t.equal(
    output('find', [synced, copied, '!', '-perm', '-u+w']),
    '',
    "copies are their owner's to edit and delete",
  )
  t.same(differing(synced), [], 'rsync')
  output('tar', ['-x', '-C', untarred], {
    input: output('tar', ['-c', '-C', path, '.'], { encoding: 'buffer' }),
  })
  t.same(differing(untarred), [], 'tar')

  const total = Object.values(wanted).reduce((sum, data) => sum + data.length, 0)
  t.equal(parseInt(output('du', ['-sb', path])), total, 'du')
  t.match(output('df', ['--output=fstype,avail', path]), /fuse.mount-retro +0\n/, 'df')
  t.match(output('ls', ['-a', path]), /^\.\n\.\.\n/)
  t.match(output('grep', ['-rl', 'third wave', path]), 'neverhood.blb/text/00007E87.txt')

  const own = names.filter(name => !name.startsWith('disks/')).map(name => join(path, name))
  t.equal(
    run('pngcheck', ['-q', ...own.filter(name => name.endsWith('.png'))]).status,
    0,
    'pngcheck',
  )
  const media = own.filter(name => /\.(png|gif|wav|avi)$/.test(name))
  const inputs = media.flatMap(name => ['-i', name])
  t.doesNotThrow(
    () => ffmpeg([...inputs, ...media.flatMap((_, index) => ['-map', index]), '-f', 'null']),
    `ffmpeg accepts ${media.length} siblings`,
  )
  t.ok(media.length > 60)

  const changes = [
    () => writeFileSync(video, ''),
    () => writeFileSync(join(path, 'new'), ''),
    () => mkdirSync(join(path, 'new')),
    () => unlinkSync(video),
    () => renameSync(video, `${video}2`),
    () => utimesSync(video, 1, 1),
  ]
  for (const change of changes) t.throws(change, { code: 'EROFS' })
})

t.test('a folder, mounted inside itself', async t => {
  const cwd = scratch(t, {
    'a.blb': demoFiles()['neverhood.blb'],
    sub: { plain: Buffer.from('plain') },
  })
  utimesSync(join(cwd, 'a.blb'), 1e9, 1e9)
  symlinkSync('sub/plain', join(cwd, 'link'))
  writeFileSync(Buffer.from(`${cwd}/\xe9`, 'latin1'), 'accent')
  const path = mount(t, ['.'], { cwd, path: join(cwd, 'sub/mnt') })
  t.same(
    [readdirSync(path), readdirSync(join(path, 'sub'))],
    [['a.blb', 'link', 'sub', 'é'], ['plain']],
  )
  t.same(
    ['link', 'é'].map(name => readFileSync(join(path, name), 'utf8')),
    ['plain', 'accent'],
  )
  t.match(statSync(join(path, 'a.blb/bitmaps/00000DA7.png')), { mtimeMs: 1e12, mode: 0o100644 })
})

t.test('mounting and ls -lR draw no picture and compute no sample', async t => {
  // Drawing this one would log a fault.
  const unsound = writeBlb([{ id: 1, type: 2, data: writeBitmap(picture('1234')).subarray(0, -1) }])
  const log = join(scratch(t), 'log')
  const path = mount(t, ['--log-file', log, scratch(t, { ...demoFiles(), unsound })], {
    env: { ...process.env, DEBUG: 'mount-retro:*' },
  })
  const work = () => readFileSync(log, 'utf8').match(/:decode .*|fault:/g) ?? []
  t.match(output('ls', ['-lR', path]), '00000001.png')
  t.same(work(), [])
  for (const name of [
    'unsound/bitmaps/00000001.png',
    'agi/sound/001.wav',
    'neverhood.blb/music/00007011.wav',
    'kings-bounty/robot.gif',
    'laser.lib/WALK.MM.avi',
  ]) {
    run('cat', [join(path, name)])
  }
  for (const sign of [/PNG/, /fault/, /synthesising/, /ADPCM/, /GIF/, /playing frames/]) {
    t.match(work().join('\n'), sign, 'whereas reading does')
  }
})

t.test('real AGI games', needsCorpus, async t => {
  const path = mount(t, [join(corpus, 'agi')])
  t.match(output('grep', ['-ri', '--include=*.txt', 'guarding the ELEVATOR', path]), 'sqx/logic/')
  t.match(run('cp', ['-r', join(path, 'sqx'), scratch(t)]), { status: 0, stderr: /^$/ })
})
