import { constants } from 'node:os'

export const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** From now on these signals no longer end the process: they settle the promise. */
export function endingSignal(): Promise<NodeJS.Signals> {
  return new Promise(resolve => {
    for (const signal of ENDING_SIGNALS) process.on(signal, resolve)
  })
}

/** Ends through `exit`, whose handlers clear the progress bar and remove a half-written file. */
export function exitOnSignal(prepare?: () => Promise<void> | undefined): void {
  void endingSignal().then(async signal => {
    await prepare?.()
    process.exit(128 + constants.signals[signal])
  })
}
