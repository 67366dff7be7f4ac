import { readFileSync } from 'node:fs'
import { join as joinPath } from 'node:path'
import t from 'tap'
import { be16, be32, fixed, join, le16, le32 } from '../../dist/src/io/fields.js'
import { limits } from '../../dist/src/io/limits.js'
import { times } from '../../dist/src/io/numbers.js'
import { block, headerBlock } from '../../dist/src/writers/alg.js'
import { writeBlb } from '../../dist/src/writers/blb.js'
import { writePart } from '../../dist/src/writers/cine.js'
import { writeZip } from '../../dist/src/writers/zip.js'
import { CLI, ROOT, run } from '../helpers/command.js'
import { scratch } from '../helpers/scratch.js'

const FOUR_GB = 0xfffffff0
const text = Buffer.from('text')
const frame = (x, side) => join(le32(0), le16(1, x, x, side, side), Buffer.alloc(18))
const animation = frames =>
  writeBlb([
    {
      id: 1,
      type: 4,
      packed: true,
      data: join(le16(1, 20), le32(0, 0, 1), le16(frames.length, 0), frames),
    },
  ])

function zipClaiming(size) {
  const zip = writeZip({ a: text })
  zip.writeUInt32LE(size, zip.indexOf('PK\x01\x02') + 24)
  return zip
}

const CLAIMS = {
  '4 billion entries': fixed(join(le32(0x02004940), le16(7, 0), le32(100, FOUR_GB)), 100),
  'a BLB entry of 4 GB': writeBlb([
    { id: 1, type: 7, data: text, packed: true, declaredSize: FOUR_GB },
  ]),
  'a BLB entry of 200 MB in 10 bytes': writeBlb([
    { id: 1, type: 0x21, data: text, packed: true, declaredSize: 200e6 },
  ]),
  'a part entry of 4 GB': join(
    be16(1, 30),
    fixed('A.ANI', 14),
    be32(34, 12, FOUR_GB, 0),
    be32(1, 1, FOUR_GB),
  ),
  'a ZIP entry of 4 GB': zipClaiming(FOUR_GB),
  'a bitmap 65,535 pixels square': writeBlb([
    { id: 1, type: 2, data: le16(0x13, 65_535, 65_535, 0, 0) },
  ]),
  '5,000 such frames': animation(times(5000, () => frame(0, 65_535))),
  '2,000 frames that are each allowed': animation(times(2000, () => frame(0, 4000))),
  'two dots on a huge canvas': animation([frame(-30_000, 1), frame(30_000, 1)]),
  'a strip of 5,000 frames': writePart({
    'A.ANI': fixed(be16(0, 0, 32_760, 65_535, 0, 0, 0, 5000), 22),
  }),
  'a huge Amiga picture': join(
    be16(1, 0, 65_535, 65_535, 0),
    Buffer.alloc(64),
    be32(1, 5 * 8192 * 65_535),
    0,
  ),
  'a huge video': join(headerBlock(65_535, 65_535), block(0x05, le16(0))),
  'a video of days': join(
    headerBlock(2, 2, { framesPerSecond: 1 }),
    times(20_000, () => block(0x05, le16(0))),
  ),
}

const MEASURED = `import resource, subprocess, sys
status = subprocess.call(sys.argv[1:])
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024)
sys.exit(status)`

for (const [name, data] of Object.entries(CLAIMS)) {
  t.test(name, async t => {
    const { status, stdout, stderr } = run(
      'python3',
      ['-c', MEASURED, process.execPath, CLI, '--check', 'file'],
      { cwd: scratch(t, { file: data }) },
    )
    t.equal(status, 5)
    t.match(stdout + stderr, /file: [^]*past the limit/)
    t.ok(Number(stdout.trim().split('\n').at(-1)) < 300, 'within 300 MB')
  })
}

const manual = readFileSync(joinPath(ROOT, 'docs/limits.md'), 'utf8')
const isStated = ({ max, of }) =>
  manual
    .split('\n')
    .some(
      line =>
        line.toLowerCase().includes(of.toLowerCase()) && line.includes(max.toLocaleString('en')),
    )
t.same(
  Object.values(limits).filter(limit => !isStated(limit)),
  [],
  'the manual states every limit',
)
