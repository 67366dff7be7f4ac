/** `-o name=value,...`, as mount(8) and fstab pass it. */
import { usageError } from './exit.js'
import { OPTIONS } from './option-table.js'

/** Meant for mount(8), or without effect on a mount that is always read-only, nosuid and nodev. */
const IGNORED =
  /^(defaults|ro|rw|(no)?(auto|dev|suid|user|atime|diratime|relatime|strictatime|lazytime|mand|iversion)|exec|users|owner|group|a?sync|dirsync|silent|loud|nofail|_netdev|nonempty|default_permissions|auto_unmount|kernel_cache|use_ino|comment|x-.*)$/i

/** Handed to FUSE as they are. */
const PASSED_ON =
  /^(noexec|allow_root|(uid|gid|max_read)=\d+|umask=[0-7]+|(fsname|(fs|def|root)?context)=[^,\\]+)$/

export interface MountOptions {
  /** Our own options, spelled as on the command line. */
  flags: string[]
  forFuse: string[]
}

/** A comma inside a value is written `\,`. */
export function parseMountOptions(lists: readonly string[]): MountOptions {
  const parsed: MountOptions = { flags: [], forFuse: [] }
  for (const item of lists.flatMap(list => list.split(/(?<!\\),/)).filter(Boolean)) {
    const [name = ''] = item.split('=', 1)
    const own = OPTIONS.find(
      option =>
        !option.isCommand && [option.name, option.short].includes(name.replaceAll('_', '-')),
    )
    if (own) {
      const value = item.slice(name.length).replaceAll('\\,', ',')
      if (Boolean(value) !== Boolean(own.value)) {
        throw usageError(`-o ${name} ${own.value ? 'needs a' : 'takes no'} value`)
      }
      parsed.flags.push(`--${own.name}${value}`)
    } else if (PASSED_ON.test(item)) parsed.forFuse.push(item)
    else if (!IGNORED.test(name)) {
      throw usageError(`unknown mount option ${item}; --help lists the options`)
    }
  }
  return parsed
}
