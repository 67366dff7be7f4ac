import { adf } from './containers/adf/index.js'
import { fat } from './containers/fat/index.js'
import { gzip } from './containers/gzip/index.js'
import { cue } from './containers/iso/cue.js'
import { iso } from './containers/iso/index.js'
import { arj, bzip2, sevenZip, xz, zstd } from './containers/seven-zip/index.js'
import { lha } from './containers/seven-zip/lha.js'
import { rar } from './containers/seven-zip/rar.js'
import { tar } from './containers/tar/index.js'
import { zip } from './containers/zip/index.js'
import { iff } from './everyday/iff/index.js'
import { pcx } from './everyday/pcx/index.js'
import { voc } from './everyday/voc/index.js'
import { everyday } from './plugins/index.js'
import type { Format } from './format.js'
import { agi } from './games/agi/index.js'
import { alg } from './games/alg/index.js'
import { blb } from './games/blb/index.js'
import { cine } from './games/cine/index.js'
import { kingsBounty } from './games/kings-bounty/index.js'
import { sci } from './games/sci/index.js'
import { smacker } from './games/smacker/index.js'

/** Of two equal scores the earlier wins. */
export const formats: readonly Format[] = [
  blb,
  agi,
  sci,
  cine,
  kingsBounty,
  alg,
  smacker,
  everyday(iff, 'IFF files'),
  everyday(pcx, 'PCX pictures'),
  everyday(voc, 'VOC sounds'),
  zip,
  iso,
  adf,
  fat,
  cue,
  lha,
  sevenZip,
  rar,
  arj,
  tar,
  gzip,
  xz,
  bzip2,
  zstd,
]
