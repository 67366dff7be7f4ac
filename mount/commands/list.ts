import type { Stat } from '../../src/tree/stat.js'
import { walk } from '../../src/tree/tree.js'
import type { Settings } from '../cli/command-line.js'
import { JsonArray, printLine, stopOnClosedPipe } from '../cli/output.js'
import { Listener, nothingMatches, openSource } from './open-source.js'

function textLine({ path, size, kind, madeFrom, target }: Stat): string {
  const origin = target ?? madeFrom
  return `${kind.padEnd(9)} ${String(size).padStart(10)}  ${path}${origin ? `  ${target ? '->' : '<-'} ${origin}` : ''}`
}

export async function list(settings: Settings, asJson: boolean): Promise<void> {
  stopOnClosedPipe()
  const tree = await openSource(settings, new Listener(settings).hear)
  const json = asJson ? new JsonArray() : undefined
  let count = 0
  for await (const { path, node } of walk(tree.root)) {
    if (!tree.picks(path)) continue
    const stat = tree.describe(path, node)
    await (json?.add(stat) ?? printLine(textLine(stat)))
    count++
  }
  await json?.end()
  if (count === 0 && settings.tree.only) throw nothingMatches(settings)
}
