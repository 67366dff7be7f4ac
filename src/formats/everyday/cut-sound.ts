import { damaged, type Host } from '../../plugin/index.js'

/** Writers often count a header into a sound's length. */
export const MAX_MISCOUNT = 64

/** `missing` is how many of a sound's stated bytes lie past the end of its file. */
export function checkMissing(missing: number, host: Host): void {
  if (missing > MAX_MISCOUNT) {
    throw damaged(`it is cut short: ${missing} bytes of sound are missing`)
  }
  if (missing > 0) host.warn('its sound is a few bytes shorter than it says')
}
