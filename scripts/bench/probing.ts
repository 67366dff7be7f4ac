/** What looking for IFF, PCX and VOC files adds to a listing of other files. */
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Random } from '../random.js'
import { medians, type Mounted, run, withMount } from './measure.js'
import type { Row } from './report.js'

const FILES = 5000

export async function* probing(folder: string): AsyncGenerator<Row> {
  const source = join(folder, 'other-files')
  const random = new Random(9)
  mkdirSync(source)
  for (let index = 0; index < FILES; index++) {
    writeFileSync(join(source, `${index}.DAT`), random.bytes(4000))
  }
  const list = ({ path }: Mounted): number => run('ls', ['-l', path])
  const { all, without } = await medians(async () => ({
    all: await withMount('direct', source, list),
    without: await withMount('direct', source, list, ['--plain', 'iff,pcx,voc']),
  }))
  yield {
    work: `First \`ls -l\` of ${FILES} other files`,
    figure: all / without,
    unit: 'x without iff, pcx and voc',
    max: 1.1,
    detail: `${Math.round(all)} ms`,
  }
}
