/** How errors become answers. */
import type { ServerResponse } from 'node:http'
import { asRetroError, type ErrorCode, isTransient } from '../../src/io/errors.js'
import { printable } from '../../src/io/printable.js'
import { writeHead } from './head.js'

export const XML_TYPE = 'application/xml; charset=utf-8'
export const TEXT_TYPE = 'text/plain; charset=utf-8'

/** A request that is not answered with what it asks for. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly contentType = TEXT_TYPE,
  ) {
    super(message)
  }
}

const STATUSES: Partial<Record<ErrorCode, number>> = { ENOENT: 404, ENOTDIR: 404, EACCES: 403 }

function refusalFor(error: unknown): Refusal {
  if (error instanceof Refusal) return error
  const { code, message } = asRetroError(error)
  return new Refusal(STATUSES[code] ?? (isTransient(error) ? 503 : 500), printable(message))
}

/** Once an answer has begun, only breaking the connection tells the client that it is not whole. */
export function sendError(response: ServerResponse, error: unknown): void {
  if (response.headersSent) {
    response.destroy()
    return
  }
  const { status, message, contentType } = refusalFor(error)
  const body = Buffer.from(`${message}\n`)
  const headers = ['Content-Type', contentType, 'Content-Length', body.length]
  writeHead(response, status, [...headers, 'Cache-Control', 'no-store']).end(body)
}
