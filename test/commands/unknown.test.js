/** --check must not vouch for what it does not understand. */
import t from 'tap'
import { agiDemo } from '../../dist/src/demo/samples/agi.js'
import { smackerDemo } from '../../dist/src/demo/samples/smacker.js'
import { join } from '../../dist/src/io/fields.js'
import { writeIso } from '../../dist/src/writers/iso.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { mountRetro } from '../helpers/command.js'
import { scratch } from '../helpers/scratch.js'

const other = { 'WOLF3D.EXE': join('MZ, cut short'), 'VSWAP.WL6': join('cut short') }
const check = (files, ...words) =>
  mountRetro(['--check', ...words, 'in'], { cwd: scratch(t, { in: files }) })

t.test('a source that holds no known game', async t => {
  t.match(check(other), {
    status: 0,
    stdout: [
      'in: a folder: unknown',
      '  no known game; checksums cover none of its 2 files',
      'Checked 2 files: 0 faults, 0 notes; 1 folder or archive with no known game\n',
    ].join('\n'),
  })
  t.match(check(writeZip(other)).stdout, /^in: a ZIP.*: unknown\n.*cover all of its 2 files/)
  t.equal(check(other, '-q').stdout, '')
})

t.test('each folder or archive on a shelf, on one thread and on several', async t => {
  const shelf = {
    known: { deep: agiDemo(), manual: other },
    folder: { deep: other },
    'image.iso': writeIso(other),
    'packed.zip': writeZip({ 'cd.iso': writeIso(other) }),
    partly: { ...other, 'more.zip': writeZip(other) },
    videos: { 'INTRO.SMK': smackerDemo(), ...other },
    'broken.zip': writeZip(other, { deflated: false }).fill(0, 42, 44),
  }
  for (const env of [process.env, { ...process.env, DEBUG: 'nothing' }]) {
    const { status, stdout } = mountRetro(['--check', '--json', 'in'], {
      cwd: scratch(t, { in: shelf }),
      env,
    })
    t.equal(status, 5)
    t.same(
      JSON.parse(stdout)[0].games.map(({ path, verdict, checksums }) =>
        [path, verdict, checksums].join(' ').trim(),
      ),
      [
        'in/broken.zip damaged',
        'in/folder unknown none',
        'in/image.iso unknown none',
        'in/known/deep sound',
        'in/packed.zip unknown all',
        'in/partly unknown some',
        'in/videos/INTRO.SMK sound',
        'in/videos unknown none',
      ],
    )
  }
})

t.test('a video alone has been understood', async t => {
  t.notMatch(check(smackerDemo()).stdout, 'unknown')
  t.notMatch(check({ clips: { A: smackerDemo() } }).stdout, 'unknown')
})
