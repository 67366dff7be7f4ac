import { describe, type Stat } from '../../src/tree/stat.js'
import { walk } from '../../src/tree/tree.js'
import type { Settings } from '../cli/command-line.js'
import { print, stopOnClosedPipe } from '../cli/output.js'
import { openSource } from './open-source.js'

function textLine({ path, size, kind, madeFrom, target }: Stat): string {
  const origin = target ?? madeFrom
  const line = `${kind.padEnd(9)} ${String(size).padStart(10)}  ${path}${origin ? `  ${target ? '->' : '<-'} ${origin}` : ''}`
  return `${line.replace(/\p{Cc}/gu, '?')}\n`
}

export async function list(settings: Settings, asJson: boolean): Promise<void> {
  stopOnClosedPipe()
  const { tree } = await openSource(settings)
  let separator = ''
  if (asJson) await print('[')
  for await (const { path, node } of walk(tree.root)) {
    const stat = describe(path, node)
    await print(asJson ? `${separator}\n${JSON.stringify(stat)}` : textLine(stat))
    separator = ','
  }
  if (asJson) await print('\n]\n')
}
