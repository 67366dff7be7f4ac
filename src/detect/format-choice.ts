/** Which formats are in play, by `--format` and `--plain`. */
import type { Format } from '../formats/format.js'
import { formats as builtIn } from '../formats/index.js'
import { withPlugins } from '../formats/plugins/index.js'
import { RetroError } from '../io/errors.js'
import type { FormatChoice } from './recognise.js'

function formatNamed(name: string, formats: readonly Format[]): Format {
  const found = formats.find(format => format.name === name.toLowerCase())
  if (found) return found
  const names = formats.map(format => format.name).join(', ')
  throw new RetroError('EINVAL', `unknown format ${name}; choose from ${names}`)
}

/**
 * Naming a game's format rules out the other games. Naming a container binds only the source.
 * A plain format is left unopened everywhere but as the source, which would leave nothing to show.
 */
export function chooseFormats(
  name: string | undefined,
  plain: readonly string[] = [],
  plugins?: readonly unknown[],
): { forSource: FormatChoice; within: readonly Format[] } {
  if (!Array.isArray(plain)) throw new RetroError('EINVAL', 'plain takes a list of format names')
  const formats = withPlugins(builtIn, plugins)
  const named = name === undefined ? undefined : formatNamed(name, formats)
  const unopened = plain.map((each: string) => formatNamed(each, formats))
  const inPlay = formats.filter(
    format => !named || named.container || format === named || format.container || format.isHeld,
  )
  const forSource =
    named?.container && !named.wraps
      ? formats.filter(format => format === named || format.wraps)
      : inPlay.filter(format => !named || !format.isHeld || format === named)
  return {
    forSource: { formats: forSource, named, isSource: true },
    within: inPlay.filter(format => !unopened.includes(format)),
  }
}
