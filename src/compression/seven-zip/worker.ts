/** Runs the 7-Zip program, which is synchronous. It sees no real file: its archive is read through us. */
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { parentPort, workerData } from 'node:worker_threads'
import type { SevenZipModuleFactory } from '7z-wasm'
import { clamp, startsOf } from '../../io/numbers.js'
import { type Event, type Job, type Report, type SharedMemory, WINDOW_BYTES } from './messages.js'
import { extensionOfVolume } from './rar-volumes.js'

type Transfer = (
  stream: unknown,
  heap: Int8Array,
  at: number,
  length: number,
  position: number,
) => number

/** The parts of Emscripten's file system that its declarations leave out. */
interface Hooked {
  usedBytes: number
  stream_ops: { read: Transfer; write: Transfer }
}

declare const WebAssembly: {
  Module: new (code: Buffer) => object
  Instance: new (module: object, imports: object) => object
  Memory: { prototype: { grow: (this: object, pages: number) => number } }
}

const MIN_READ = 64 * 1024
const CRASHED = -1
const STANDARD_OUTPUT = 1
const STANDARD_ERROR = 2

const require = createRequire(import.meta.url)
const start = require('7z-wasm') as SevenZipModuleFactory
const compiled = new WebAssembly.Module(readFileSync(require.resolve('7z-wasm/7zz.wasm')))
const { turn, input, output } = workerData as SharedMemory

/** 7-Zip reports a failed allocation as it does a broken archive, so only this tells the two apart. */
let wasDeniedMemory = false
const { grow } = WebAssembly.Memory.prototype
WebAssembly.Memory.prototype.grow = function (pages) {
  wasDeniedMemory = true
  const before = grow.call(this, pages)
  wasDeniedMemory = false
  return before
}

function reportAndWait(report: Report): void {
  if (wasDeniedMemory) report = { kind: 'out of memory' }
  Atomics.store(turn, 0, 0)
  parentPort!.postMessage(report)
  // The notice for the last turn may come only now, so waking up proves nothing.
  while (Atomics.load(turn, 0) === 0) Atomics.wait(turn, 0, 0)
}

function archiveReader(size: number): Transfer {
  let first = 0
  let end = 0
  return (_, heap, at, length, position) => {
    if (position < first || position >= end) {
      first = position
      end = Math.min(size, position + clamp(length, MIN_READ, WINDOW_BYTES))
      reportAndWait({ kind: 'read', offset: first, length: end - first })
    }
    const bytes = input.subarray(position - first, Math.min(position + length, end) - first)
    new Uint8Array(heap.buffer).set(bytes, at)
    return bytes.length
  }
}

/** Collects data and lines in their order, so that many small members take one report. */
class Outbox {
  events: Event[] = []
  private filled = 0
  private unfinishedLine = ''

  readonly writeData: Transfer = (_, heap, at, length) => {
    const count = Math.min(length, WINDOW_BYTES - this.filled)
    output.set(new Uint8Array(heap.buffer, at, count), this.filled)
    this.events.push(count)
    this.filled += count
    if (this.filled === WINDOW_BYTES) {
      reportAndWait({ kind: 'output', events: this.events })
      this.events = []
      this.filled = 0
    }
    return count
  }

  readonly writeText: Transfer = (_, heap, at, length) => {
    const lines = (
      this.unfinishedLine + Buffer.from(heap.buffer, at, length).toString('latin1')
    ).split('\n')
    this.unfinishedLine = lines.pop()!
    for (const line of lines) this.events.push(line)
    return length
  }
}

/** The name that 7-Zip expects of a RAR's volume. */
function nameOfVolume(index: number): string {
  return index === 0 ? 'archive' : `archive.${extensionOfVolume(index)}`
}

async function run({ words, volumeSizes, patterns }: Job): Promise<Report> {
  const options = {
    instantiateWasm: (imports: object, done: (instance: object) => void) =>
      done(new WebAssembly.Instance(compiled, imports)),
    stdin: () => -1,
    printErr() {},
  }
  // A new instance for each job, since one that met a broken archive cannot be trusted.
  const program = await start(options)
  const { FS } = program
  const hook = (target: unknown, operations: Partial<Hooked['stream_ops']>): Hooked =>
    Object.assign(target as Hooked, {
      stream_ops: { ...(target as Hooked).stream_ops, ...operations },
    })
  const { streams } = FS as unknown as { streams: unknown[] }
  const outbox = new Outbox()

  FS.writeFile('wanted', patterns?.join('\n') ?? '*')
  const starts = startsOf(volumeSizes)
  const readAt = archiveReader(starts.at(-1)!)
  volumeSizes.forEach((size, index) => {
    const read: Transfer = (stream, heap, at, length, position) =>
      position < size
        ? readAt(stream, heap, at, Math.min(length, size - position), starts[index]! + position)
        : 0
    FS.writeFile(nameOfVolume(index), '')
    hook(FS.lookupPath(nameOfVolume(index)).node, { read }).usedBytes = size
  })
  hook(streams[STANDARD_OUTPUT], {
    write: words.includes('-so') ? outbox.writeData : outbox.writeText,
  })
  hook(streams[STANDARD_ERROR], { write: outbox.writeText })
  let exitCode = CRASHED
  try {
    // Messages to standard error, no progress, and a password so that none is asked for.
    const common = ['-bso2', '-bsp0', '-p-', 'archive', ...(patterns ? ['-i@wanted'] : [])]
    exitCode = Number(program.callMain([...words, ...common]))
  } catch {
    // Its own exceptions are not caught in this build.
  }
  return wasDeniedMemory
    ? { kind: 'out of memory' }
    : { kind: 'output', events: outbox.events, exitCode }
}

// If 7-Zip cannot start, the rejection ends this thread, which our side reports.
parentPort!.on('message', (job: Job) => {
  void run(job).then(report => parentPort!.postMessage(report))
})
