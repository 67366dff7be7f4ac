import { chmodSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { flatten } from '../../dist/src/writers/files.js'

/** A folder on disk with these files, which lasts as long as the test. */
export function scratch(t, files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'mount-retro-test-')))
  chmodSync(folder, 0o755)
  t.teardown(() => rmSync(folder, { recursive: true, force: true }))
  for (const [path, data] of flatten(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), data)
  }
  return folder
}

export const corpus = process.env.MOUNT_RETRO_CORPUS
export const needsCorpus = { skip: !corpus && 'needs real game data in MOUNT_RETRO_CORPUS' }
export const needsRoot = { skip: process.getuid() !== 0 && 'needs root' }
