/** scripts/bundle.ts puts the finished list in place of this file, so the command loads no format. */
import { formats } from '../../src/formats/index.js'

export const FORMAT_NAMES = formats.map(format => format.name)
