import { decimal } from '../../io/numbers.js'

/** The raw file of one of Sierra's numbered resources. */
export function numberedName(number: number): string {
  return `${decimal(number, 3)}.bin`
}
