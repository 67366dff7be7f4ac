/** Everything that the program prints goes through here. */
import { once } from 'node:events'
import { causeOf, codeOf, RetroError } from '../../src/io/errors.js'
import { printable, printableJson } from '../../src/io/printable.js'
import { PROGRAM } from './option-table.js'

/** A reader that has seen enough, such as `head`, is no failure. */
export function stopOnClosedPipe(): void {
  process.stdout.on('error', error => {
    if (codeOf(error) === 'EPIPE') process.exit()
    throw new RetroError('ENOSPC', `cannot write the output: ${causeOf(error)}`)
  })
}

export async function printLine(line: string): Promise<void> {
  if (!process.stdout.write(`${printable(line)}\n`)) await once(process.stdout, 'drain')
}

export function warn(line: string): void {
  process.stderr.write(`${PROGRAM}: ${printable(line)}\n`)
}

/** Prints an array as it grows, a record a line. */
export class JsonArray {
  private pending: string | undefined

  async add(record: object): Promise<void> {
    await printLine(this.pending === undefined ? '[' : `${this.pending},`)
    this.pending = printableJson(record)
  }

  async end(): Promise<void> {
    await printLine(this.pending ?? '[')
    await printLine(']')
  }
}

/** For a command that the user may paste. Nothing of ours goes through a shell. */
export function forShell(path: string): string {
  if (/^[\w@%+=:,./-]+$/.test(path)) return path
  return printable(path) === path
    ? `'${path.replaceAll("'", "'\\''")}'`
    : `$'${printable(path.replace(/[\\']/g, '\\$&'))}'`
}
