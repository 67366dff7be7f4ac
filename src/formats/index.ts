import { adf } from './adf/index.js'
import { agi } from './agi/index.js'
import { alg } from './alg/index.js'
import { blb } from './blb/index.js'
import { cine } from './cine/index.js'
import type { Format } from './format.js'
import { iso } from './iso/index.js'
import { kingsBounty } from './kings-bounty/index.js'
import { zip } from './zip/index.js'

/** Of two equal scores the earlier wins. */
export const formats: readonly Format[] = [blb, agi, cine, kingsBounty, alg, zip, iso, adf]
