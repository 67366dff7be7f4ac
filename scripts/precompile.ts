/**
 * Keeps the bundle's compiled code, which shortens each daemon's start. It runs under the daemon's
 * flags. V8 compiles a function only when it is first called, so one small archive is listed first.
 * The whole demo would make the file so large that loading it costs more than it saves.
 */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { loadWork, saveCompiled } from '../mount/load-work.js'
import { blbDemo } from '../src/demo/samples/blb.js'

const folder = mkdtempSync(join(tmpdir(), 'mount-retro-build-'))
const source = join(folder, 'sample.blb')
writeFileSync(source, blbDemo())

const { perform, script } = loadWork()
process.on('exit', () => {
  rmSync(folder, { recursive: true })
  saveCompiled(script)
})
perform({
  command: 'list',
  json: false,
  settings: { source, tree: {}, quiet: true, verbose: false },
})
