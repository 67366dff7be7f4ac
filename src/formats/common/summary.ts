import { counted } from '../../io/words.js'

export function withEntryCount(what: string, count: number): string {
  return `${what} of ${counted(count, 'entry', 'entries')}`
}
