/** Usage: npm run bench [-- PART...]. */
import { mkdtempSync, rmSync } from 'node:fs'
import { cpus, tmpdir } from 'node:os'
import { join } from 'node:path'
import { dcl, largeFile, smallFiles } from './against-peers.js'
import {
  collection,
  commands,
  largeCollection,
  realCollection,
  sciCollection,
} from './collection.js'
import { gallery } from './gallery.js'
import { probing } from './probing.js'
import { printHeading, printRow } from './report.js'
import { serving } from './serving.js'
import { soak } from './soak.js'
import { videos } from './videos.js'
import { decoding, latency, listing, memory, scaling } from './whole-games.js'

const PARTS = {
  smallFiles,
  largeFile,
  dcl,
  videos,
  listing,
  latency,
  memory,
  scaling,
  decoding,
  soak,
  collection,
  realCollection,
  sciCollection,
  largeCollection,
  commands,
  serving,
  probing,
  gallery,
}

const wanted = process.argv.slice(2)
if (wanted.some(name => !(name in PARTS))) {
  console.error(`The parts are: ${Object.keys(PARTS).join(' ')}`)
  process.exit(2)
}

const folder = mkdtempSync(join(tmpdir(), 'mount-retro-bench-'))
try {
  console.log(`Node ${process.version} on ${cpus().length} cores of ${cpus()[0]?.model}\n`)
  printHeading()
  for (const [name, part] of Object.entries(PARTS)) {
    if (wanted.length === 0 || wanted.includes(name)) {
      for await (const row of part(folder)) printRow(row)
    }
  }
} finally {
  rmSync(folder, { recursive: true })
}
