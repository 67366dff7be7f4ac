/** Keeps the bundle's compiled code, which spares each daemon a sixth of its start. It runs under the daemon's flags. */
import { loadWork, saveCompiled } from '../mount/load-work.js'

saveCompiled(loadWork().script)
