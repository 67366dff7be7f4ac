import { blb } from './blb/index.js'
import type { Format } from './format.js'

/** Of two equal scores the earlier wins. */
export const formats: readonly Format[] = [blb]
