/** Keeps the bundle's compiled code, which spares each daemon a sixth of its start. It runs under the daemon's flags. */
import { writeFileSync } from 'node:fs'
import { loadWork } from '../mount/load-work.js'

writeFileSync('dist/bin/work.cjs.compiled', loadWork().script.createCachedData())
