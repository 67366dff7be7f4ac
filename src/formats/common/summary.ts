export function withEntryCount(what: string, count: number): string {
  return `${what} of ${count} ${count === 1 ? 'entry' : 'entries'}`
}
