/** `--list`. The files of this folder are the commands that work without a mount, and `-u`. */
import { walk } from '../../src/vfs/nodes.js'
import { type Stat, statOf } from '../../src/vfs/stat.js'
import type { Settings } from '../cli/command-line.js'
import { Exit } from '../cli/exit.js'
import { JsonArray, printLine, stopOnClosedPipe } from '../cli/output.js'
import { nothingMatches, openSource } from '../open-source.js'
import { ProblemReporter } from '../report/reporter.js'

function textLine({ path, size, kind, madeFrom, target }: Stat): string {
  const line = `${kind.padEnd(9)} ${String(size).padStart(10)}  ${path}`
  if (target) return `${line}  -> ${target}`
  return madeFrom ? `${line}  <- ${madeFrom}` : line
}

export async function list(settings: Settings, asJson: boolean): Promise<void> {
  stopOnClosedPipe()
  const problems = new ProblemReporter(settings)
  const tree = await openSource(settings, problems.report)
  const json = asJson ? new JsonArray() : undefined
  let count = 0
  for await (const { path, node } of walk(tree.root)) {
    if (!tree.picks(path)) continue
    const stat = statOf(path, node, tree.prefix)
    await (json?.add(stat) ?? printLine(textLine(stat)))
    count++
  }
  await json?.end()
  if (problems.hasMetTransient) process.exitCode = Exit.unexpected
  else if (count === 0 && settings.tree.only) throw nothingMatches(settings)
}
