import { PROGRAM } from '../../cli/option-table.js'

/** Nothing in the tree ever changes, so the kernel may keep every answer. */
const FOR_EVER_SECONDS = 365 * 24 * 3600
/** All the options together must stay under 1,024 bytes. */
const MOST_NAME_CHARACTERS = 160

/** `name` is what mount(8) and df show as the source. */
export function fuseOptionsFor(name: string, extra: readonly string[]): string[] {
  return [
    'ro',
    'kernel_cache',
    'use_ino',
    'auto_unmount',
    'default_permissions',
    ...['entry', 'attr', 'negative'].map(kind => `${kind}_timeout=${FOR_EVER_SECONDS}`),
    `subtype=${PROGRAM}`,
    `fsname=${name.slice(-MOST_NAME_CHARACTERS).replace(/[\\,]/g, '\\$&')}`,
    ...extra,
  ]
}
