import type { ServerResponse } from 'node:http'

/** Waits until the system has taken the data. Gives false if the reader has left, and the work should stop. */
export function send(response: ServerResponse, data: Buffer | string): Promise<boolean> {
  if (response.destroyed) return Promise.resolve(false)
  return new Promise(resolve => {
    const onClose = (): void => resolve(false)
    response.once('close', onClose)
    response.write(data, error => {
      response.off('close', onClose)
      resolve(!error)
    })
  })
}
