import { decimal } from '../../io/numbers.js'

/** In RAR's old scheme, the volumes from index 1 on end in `r00` to `r99`, then `s00` and so on. */
export function extensionOfVolume(index: number): string {
  const letter = String.fromCharCode('r'.charCodeAt(0) + Math.floor((index - 1) / 100))
  return letter + decimal((index - 1) % 100, 2)
}
