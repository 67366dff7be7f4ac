/** Which formats are in play, by `--format` and `--plain`. */
import type { Format } from '../formats/format.js'
import { formats } from '../formats/index.js'
import { RetroError } from '../io/errors.js'
import type { Options } from './options.js'
import type { Choice } from './recognise.js'

function formatNamed(name: string): Format {
  const found = formats.find(format => format.name === name.toLowerCase())
  if (found) return found
  throw new RetroError(
    'EINVAL',
    `unknown format ${name}; choose from ${formats.map(format => format.name).join(', ')}`,
  )
}

/**
 * Naming a game's format rules out the other games. Naming a container binds only the source.
 * What is to stay plain does so everywhere but as the source, which would leave nothing to show.
 */
export function chooseFormats({ format: name, plain = [] }: Options): {
  source: Choice
  within: readonly Format[]
} {
  if (!Array.isArray(plain)) throw new RetroError('EINVAL', 'plain takes a list of format names')
  const named = name === undefined ? undefined : formatNamed(name)
  const kept = plain.map(formatNamed)
  const inPlay = formats.filter(
    format => !named || named.container || format === named || format.container || format.isHeld,
  )
  const isBinding = named?.container && !named.wraps
  const forSource = isBinding
    ? formats.filter(format => format === named || format.wraps)
    : inPlay.filter(format => !named || !format.isHeld || format === named)
  return {
    source: { formats: forSource, named, isSource: true },
    within: inPlay.filter(format => !kept.includes(format)),
  }
}
