import type { MountSettings } from '../cli/command-line.js'
import { directDriver } from './direct/index.js'
import type { Driver } from './driver.js'
import { fuseNativeDriver } from './fuse-native/index.js'

/** fuse-native wherever it can serve, and otherwise the direct driver. */
export function chooseDriver({ driver, watch }: MountSettings): Driver {
  if (driver === 'direct' || watch) return directDriver()
  try {
    return fuseNativeDriver()
  } catch (error) {
    if (driver === 'fuse-native') throw error
    return directDriver()
  }
}
