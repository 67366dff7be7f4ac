export const SIERRA_KEY = 'Avis Durgan'
/** The Russian AGDS toolkit's. */
export const AGDS_KEY = 'Alex Simkin'
export const NO_KEY = '\0'

/** Encrypts and decrypts alike. The key runs on through all the bytes. */
export function crypt(bytes: Buffer, key: string): Buffer {
  const result = Buffer.allocUnsafe(bytes.length)
  for (let at = 0; at < bytes.length; at++) {
    result[at] = bytes[at]! ^ key.charCodeAt(at % key.length)
  }
  return result
}
