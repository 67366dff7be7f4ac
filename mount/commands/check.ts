import { RetroError } from '../../src/io/errors.js'
import { chunksOf } from '../../src/io/source.js'
import type { FileNode } from '../../src/tree/nodes.js'
import { walk } from '../../src/tree/tree.js'
import type { Settings } from '../cli/command-line.js'
import { Exit } from '../cli/failures.js'
import { counted, print, stopOnClosedPipe } from '../cli/output.js'
import { openSource } from './open-source.js'

async function readThrough(file: FileNode): Promise<void> {
  try {
    // A file of no size has no chunk, and yet may fail to unpack.
    await file.readInto(Buffer.alloc(0), 0)
    for await (const chunk of chunksOf(file)) void chunk
  } catch (error) {
    // The tree has logged it as a fault.
    if (!(error instanceof RetroError)) throw error
  }
}

export async function check(settings: Settings): Promise<void> {
  stopOnClosedPipe()
  const { tree, counts } = await openSource(settings, {
    show(line, { severity }) {
      if (severity === 'fault') process.exitCode = Exit.damaged
      process.stdout.write(`${line}\n`)
    },
  })
  let files = 0
  for await (const { node } of walk(tree.root)) {
    if (node.type !== 'file') continue
    await readThrough(node)
    files++
  }
  if (settings.quiet) return
  await print(
    `Checked ${counted(files, 'file')}: ${counted(counts.fault, 'fault')}, ${counted(counts.note, 'note')}\n`,
  )
}
