import { mkdirSync } from 'node:fs'
import { sum } from '../../src/io/numbers.js'
import { counted } from '../../src/io/words.js'
import { withoutRepeats } from '../../src/tree/place.js'
import type { Settings } from '../cli/command-line.js'
import { Exit, usageError } from '../cli/failures.js'
import { printLine, stopOnClosedPipe, warn } from '../cli/output.js'
import { realPathOf } from '../cli/real-path.js'
import { exitOnSignal } from '../cli/signals.js'
import { Crew } from '../crew/crew.js'
import { cannotWrite, Extraction, type Outcome } from './extraction.js'
import { Listener, nothingMatches, openSource } from './open-source.js'
import { Progress } from './progress.js'

export async function extract(
  settings: Settings,
  given: string,
  skipsExisting: boolean,
): Promise<void> {
  stopOnClosedPipe()
  let crew: Crew | undefined = undefined
  exitOnSignal(() => crew?.dismiss())
  const folder = realPathOf(given)
  if (settings.source !== undefined && folder === realPathOf(settings.source)) {
    throw usageError(`cannot extract into ${given}: it is SOURCE itself; choose another DIR`)
  }
  const progress = new Progress(settings)
  function say(line: string): void {
    progress.clear()
    warn(line)
  }
  const listener = new Listener(settings, say)
  const hear = withoutRepeats(listener.hear)
  const tree = await openSource(settings, hear, { exclude: folder })
  try {
    mkdirSync(folder, { recursive: true })
  } catch (error) {
    throw cannotWrite(given, error)
  }

  crew = await Crew.for(tree, settings, { exclude: folder })
  await progress.start(tree.root, crew?.shares)
  const handedOver: { path: string; target: string }[] = []
  const extraction = new Extraction(tree, skipsExisting, {
    advance: () => progress.advance(),
    warn: say,
    handOver: (path, target) => !!crew?.shares.has(path) && handedOver.push({ path, target }) > 0,
  })
  async function copyShare({ path, target }: (typeof handedOver)[number]): Promise<Outcome> {
    const done = await crew!.run({ name: 'extractShare', path, input: { target, skipsExisting } })
    done.findings.forEach(hear)
    done.warnings.forEach(say)
    progress.advance()
    return done
  }
  await extraction.copyDirectory(tree.root, '', folder)
  const outcomes = [
    extraction.outcome,
    ...(await Promise.all(handedOver.map(copyShare)).finally(() => crew?.dismiss())),
  ]
  listener.flush()
  progress.clear()
  const written = sum(outcomes.map(each => each.written))
  const skipped = sum(outcomes.map(each => each.skipped))
  process.exitCode =
    listener.faultCount > 0 ? Exit.damaged : (outcomes.find(each => each.code)?.code ?? Exit.done)
  if (settings.tree.only && written + skipped === 0 && !process.exitCode) {
    throw nothingMatches(settings)
  }
  const faults = listener.faultCount > 0 ? `, with ${counted(listener.faultCount, 'fault')}` : ''
  const kept = skipped > 0 ? `; ${skipped} were there already` : ''
  if (!settings.quiet) {
    await printLine(`Extracted ${counted(written, 'file')} to ${given}${faults}${kept}`)
  }
}
