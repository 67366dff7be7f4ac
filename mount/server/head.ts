import type { ServerResponse } from 'node:http'

/** The referrer would carry the secret, and a browser that guessed types could take a game's file for a page. */
const ALWAYS = ['Referrer-Policy', 'no-referrer', 'X-Content-Type-Options', 'nosniff']

/** Every answer starts here. `headers` has names and values in turns, which Node writes fastest. */
export function writeHead(
  response: ServerResponse,
  status: number,
  headers: readonly (string | number)[],
): ServerResponse {
  return response.writeHead(status, [...ALWAYS, ...headers])
}
