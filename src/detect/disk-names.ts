/** Which names may be disks of one set. A name can be read in several ways, and content decides later. */
import { perKey } from '../io/memo.js'
import { addTo } from '../io/numbers.js'
import type { Named } from './folder-view.js'

/** No game came on more, and a shelf of numbered images is no set. */
const MAX_DISKS = 20
const EXTENSIONS = /(\.(7z|[a-z][a-z\d]{0,2})){1,2}$/
const TAGS = /\([^()]*\)|\[[^[\]]*\]/g
const DISK = 'dis[ck](?:ette)?|disque(?:tte)?|floppy'
const NUMBER = String.raw`(\d+|[a-h](?![a-z]))`
const OF_ALL = String.raw`(?:[ _-]*(?:of|von|de|sur)[ _-]*\d+)`
/** The surest first. */
const MARKS = [
  new RegExp(String.raw`(?:${DISK}|cd|side)[ _#.-]*${NUMBER}${OF_ALL}?`),
  new RegExp(String.raw`(\d+)${OF_ALL}`),
  new RegExp(String.raw`[([]d?(\d\d?)[)\]]`),
]
const LAST_NUMBER_OR_LETTER = /(\d+)(?=\D*$)(?![ _-]*[a-h]$)|([a-h])$/
/** As in `kq2-1-360k` and `sq1_d1_v2.2`. */
const NUMBER_AS_WORD = /(?<=^|[ _-])d?(\d\d?)(?=[ _-])/g
/** As in `(Program Disk)`, `(Data Disk 2)` and `(Disk Intro)`. */
const LABEL = new RegExp(
  String.raw`[a-z]+[ _-]?(?:${DISK})(?![a-z])(?:[ _#.-]*${NUMBER})?|(?:${DISK})[ _-]+[a-z]{3,}`,
)
const SIDE = /side[ _#.-]*([12ab])(?![a-z\d])/

/** One way to read a name. */
interface DiskName {
  /** The same for all the disks of a set. */
  set: string
  /** What tells this disk from the others. */
  disk: string
  /** The name without the disk's number, tags included. */
  edition: string
  /** The set's name leaves out whatever follows the disk's number, so unrelated games may share it. */
  isLoose: boolean
}

const withoutTags = (text: string): string => text.replace(TAGS, '').trim()

/** The readings that the place of a disk's number or label in a name gives. */
function readingsAt(mark: RegExpExecArray, side: string, mayHaveLabel: boolean): DiskName[] {
  const digits = mark[1] ?? mark[2]
  const number = digits && (/\d/.test(digits) ? Number(digits) : parseInt(digits, 36) - 9)
  if (Number(number) > MAX_DISKS) return []
  const before = mark.input.slice(0, mark.index)
  const edition = `${before}/${mark.input.slice(mark.index + mark[0].length)}`
  const disk = `${number ?? mark[0]}${side}`
  // A mark in brackets goes with its tag, and the slash with it.
  const set = withoutTags(edition)
    .replace(/^([^/]*)$/, '$1/')
    .replace(SIDE, '')
    .replace(/\s+/g, '')
  const title = withoutTags(before)
    .replace(/[([].*$/, '')
    .replace(/[\s_.-]+/g, '')
  const loose = { set: `${title}*`, disk, edition, isLoose: true }
  return [{ set, disk, edition, isLoose: false }, ...(mayHaveLabel ? [loose] : [])]
}

export function diskNamesOf(name: string): DiskName[] {
  const lower = name.toLowerCase()
  // In "Disk.A" the extension is the number.
  const stem = /dis[ck]\.[a-h]$/.test(lower) ? lower : lower.replace(EXTENSIONS, '')
  const side = SIDE.exec(stem)?.[0].at(-1) ?? ''
  const marked = MARKS.map(pattern => pattern.exec(stem)).find(Boolean)
  const label = LABEL.exec(stem)
  const last = LAST_NUMBER_OR_LETTER.exec(withoutTags(stem))
  const guesses = marked
    ? []
    : [...(last ? [last] : []), ...withoutTags(stem).matchAll(NUMBER_AS_WORD)]
  return [
    ...(marked ? readingsAt(marked, side, true) : []),
    ...(label && (!marked || /[([]$/.test(stem.slice(0, label.index)))
      ? readingsOfLabel(label, side)
      : []),
    ...guesses.flatMap(guess => readingsAt(guess, '', false)),
  ]
}

function readingsOfLabel(label: RegExpExecArray, side: string): DiskName[] {
  return readingsAt(label, side, true).map(reading => ({ ...reading, disk: label[0] + side }))
}

/** Any number of a folder's entries may ask for their sets, so the names are sorted into those once. */
const bySet = perKey((names: readonly Named[]) => {
  const sets = new Map<string, { named: Named; reading: DiskName }[]>()
  for (const named of names) {
    for (const reading of diskNamesOf(named.name)) addTo(sets, reading.set, { named, reading })
  }
  return sets
})

/** The other disks of a name's sets. Those with the same tags come first, then those with the fewest. */
export function otherDisksAmong(names: readonly Named[], name: string): Named[] {
  const candidates = diskNamesOf(name).flatMap(own => {
    const set = bySet(names).get(own.set) ?? []
    if (own.isLoose && new Set(set.map(each => each.named)).size > MAX_DISKS) return []
    return set
      .filter(({ named, reading }) => reading.disk !== own.disk && named.name !== name)
      .map(({ named, reading }) => ({
        named,
        distance: reading.edition === own.edition ? 0 : named.name.length,
      }))
  })
  return [...new Set(candidates.sort((a, b) => a.distance - b.distance).map(each => each.named))]
}
