/** Which names may be disks of one set: those that differ only in a disk's number and in tags. */

/** No game came on more, and a shelf of numbered images is no set. */
const MAX_DISKS = 20
const EXTENSIONS = /(\.(7z|[a-z][a-z\d]{0,2})){1,2}$/
const TAGS = /\([^()]*\)|\[[^[\]]*\]/g
const NUMBER = String.raw`(\d+|[a-h](?![a-z]))`
const OF_ALL = String.raw`(?:[ _-]*(?:of|von|de|sur)[ _-]*\d+)`
/** The surest first. */
const MARKS = [
  new RegExp(
    String.raw`(?:dis[ck](?:ette)?|disque(?:tte)?|floppy|cd|side)[ _#.-]*${NUMBER}${OF_ALL}?`,
  ),
  new RegExp(String.raw`(\d+)${OF_ALL}`),
  new RegExp(String.raw`[([]d?(\d\d?)[)\]]`),
]
const LAST_NUMBER_OR_LETTER = /(\d+)(?=\D*$)(?![ _-]*[a-h]$)|([a-h])$/

export interface DiskName {
  /** The same for all the disks of a set. */
  set: string
  disk: number
  /** The name without its number, tags included. */
  edition: string
}

const withoutTags = (text: string): string => text.replace(TAGS, '').trim()

export function diskNameOf(name: string): DiskName | undefined {
  const lower = name.toLowerCase()
  // In "Disk.A" the extension is the number.
  const stem = /dis[ck]\.[a-h]$/.test(lower) ? lower : lower.replace(EXTENSIONS, '')
  const mark =
    MARKS.map(pattern => pattern.exec(stem)).find(Boolean) ??
    LAST_NUMBER_OR_LETTER.exec(withoutTags(stem))
  if (!mark) return undefined
  const digits = mark[1] ?? mark[2]!
  const disk = /\d/.test(digits) ? Number(digits) : parseInt(digits, 36) - 9
  const before = mark.input.slice(0, mark.index)
  const after = mark.input.slice(mark.index + mark[0].length)
  // A bare pair of brackets is a tag like any other.
  const set = withoutTags(`${before}/${after}`)
    .replace(/^([^/]*)$/, '$1/')
    .replace(/\s+/g, '')
  return disk <= MAX_DISKS ? { set, disk, edition: `${before}/${after}` } : undefined
}
