/** The first part of every path. It is not a password, since Windows sends none without TLS. */
import { randomBytes, timingSafeEqual } from 'node:crypto'
import { closeSync, constants, fstatSync, openSync, readFileSync, writeFileSync } from 'node:fs'
import { typedText } from '../../src/io/code-pages.js'
import { causeOf, codeOf, RetroError } from '../../src/io/errors.js'
import { usageError } from '../cli/exit.js'
import { warn } from '../cli/output.js'

const SECRET_BYTES = 16
const MAX_FILE_BYTES = 1024
const VALID = /^[\w-]{16,128}$/
const OWNER_ONLY = 0o600
const OTHERS_READ = 0o044

export function newSecret(): string {
  return randomBytes(SECRET_BYTES).toString('hex')
}

export function isSecret(given: string, secret: string): boolean {
  const bytes = Buffer.from(given)
  return bytes.length === secret.length && timingSafeEqual(bytes, Buffer.from(secret))
}

/** Gives '' for a file that is missing. */
function readSecret(path: string): string {
  let descriptor: number
  try {
    descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK)
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return ''
    throw error
  }
  try {
    const stats = fstatSync(descriptor)
    if (!stats.isFile() || stats.size > MAX_FILE_BYTES) throw notASecret(path)
    // Windows shows every file as readable by all.
    if (stats.mode & OTHERS_READ && process.platform !== 'win32') {
      warn(`warning: other users may read ${path}; close it to them with chmod 600`)
    }
    return typedText(readFileSync(descriptor)).trim()
  } finally {
    closeSync(descriptor)
  }
}

function notASecret(path: string): RetroError {
  return usageError(
    `${path} holds no secret: that is 16 to 128 letters, digits, - or _; name a new file to get one`,
  )
}

/** A file that is missing or empty gets a new secret. */
export function secretIn(path: string): string {
  try {
    const kept = readSecret(path)
    if (VALID.test(kept)) return kept
    if (kept !== '') throw notASecret(path)
    const secret = newSecret()
    writeFileSync(path, `${secret}\n`, { mode: OWNER_ONLY })
    return secret
  } catch (error) {
    if (error instanceof RetroError) throw error
    throw usageError(`cannot keep the secret in ${path}: ${causeOf(error)}`)
  }
}
