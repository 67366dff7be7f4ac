export const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** From now on these signals no longer end the process: they settle the promise. */
export function endingSignal(): Promise<NodeJS.Signals> {
  return new Promise(resolve => {
    for (const signal of ENDING_SIGNALS) process.on(signal, resolve)
  })
}
