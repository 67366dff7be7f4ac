import { once } from 'node:events'
import { causeOf, codeOf, RetroError } from '../../src/io/errors.js'

/** A reader that has seen enough, such as `head`, is no failure. */
export function stopOnClosedPipe(): void {
  process.stdout.on('error', error => {
    if (codeOf(error) === 'EPIPE') process.exit()
    throw new RetroError('ENOSPC', `cannot write the output: ${causeOf(error)}`)
  })
}

export async function print(text: string): Promise<void> {
  if (!process.stdout.write(text)) await once(process.stdout, 'drain')
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}
