/** An archive's index, as 7-Zip prints it. */
import { runSevenZip } from '../../../compression/seven-zip/run.js'
import { type Damage, damaged, Unsupported } from '../../../io/errors.js'
import { checkLimit } from '../../../io/limits.js'
import type { ByteSource } from '../../../io/source.js'

const START_OF_MEMBERS = '----------'
/** LHA's old methods, and the ids that 7-Zip prints for the methods that it lacks. */
const UNREAD_METHOD = /^-(lh[1-3]|lz[5s]|pm[12])-$|(?<=^| )[0-9A-F]{6,}(?=$|[ :])/
const METHOD_NAMES: Partial<Record<string, string>> = {
  '04F71101': 'Zstandard',
  '04F71102': 'Brotli',
  '04F71104': 'LZ4',
}

export interface Member {
  /** As printed, a character for each byte. */
  path: string
  size: number
  mtimeMs: number | undefined
  isFolder: boolean
  /** It is a symbolic link, whose target is its content unless there is a `target`. */
  isLink: boolean
  target: string | undefined
  /** For a hard link, the path of the member that has the bytes. */
  sameAs: string | undefined
  /** It cannot be unpacked without the one before it. */
  isSolid: boolean
  /** It starts or ends in a volume that 7-Zip was not given. */
  isCut: boolean
  hasChecksum: boolean
  /** Why it cannot be unpacked at all. */
  objection: Damage | undefined
}

export interface SevenZipListing {
  members: Member[]
  /** What is wrong with the index, where only a part of it could be read. */
  complaint: Damage | undefined
  /** The last volume says that another follows. */
  lacksVolume: boolean
}

type Fields = Partial<Record<string, string>>

function recordsIn(lines: readonly string[]): Fields[] {
  const records: Fields[] = []
  for (const line of lines) {
    const [, name, value] = /^([\w ]+?) = (.*)$/s.exec(line) ?? []
    if (name === 'Path') records.push({})
    if (name && records.length > 0) records.at(-1)![name] = value
    checkLimit('entries', records.length)
  }
  return records
}

function objectionTo(fields: Fields): Damage | undefined {
  if (fields.Encrypted === '+') {
    return new Unsupported('it is encrypted; unpack the archive with its password first')
  }
  const method = UNREAD_METHOD.exec(fields.Method ?? '')?.[0]
  if (method === undefined) return undefined
  return new Unsupported(
    `its method ${METHOD_NAMES[method] ?? method} is not read; unpack the archive first`,
  )
}

function memberOf(fields: Fields, before: Fields | undefined): Member {
  const { Path: path = '', Attributes: attributes = '', Modified: date = '', Block: block } = fields
  const mtimeMs = Date.parse(date.replace(' ', 'T'))
  return {
    path,
    size: Number(fields.Size) || 0,
    mtimeMs: Number.isNaN(mtimeMs) ? undefined : mtimeMs,
    isFolder: fields.Folder === '+' || /^[A-Z]*D/.test(attributes),
    isLink: /\bl[-r][-w]/.test(attributes),
    target: fields['Symbolic Link'] || undefined,
    sameAs: fields['Hard Link'] || fields['Copy Link'] || undefined,
    isSolid: fields.Solid === '+' || (Boolean(block) && block === before?.Block),
    isCut: fields['Split Before'] === '+' || fields['Split After'] === '+',
    hasChecksum: Boolean(fields.CRC || fields.Checksum),
    objection: objectionTo(fields),
  }
}

function complaintIn(lines: readonly string[], hasMembers: boolean): Damage | undefined {
  const errors = lines.filter(line => line.startsWith('ERROR'))
  if (errors.some(line => /password/i.test(line))) {
    return new Unsupported('its index is encrypted; unpack the archive with its password first')
  }
  if (lines.some(line => /^Unsupported (method|feature)/i.test(line)) && !hasMembers) {
    return new Unsupported(
      'its index is packed by a method that is not read; unpack the archive first',
    )
  }
  if (lines.includes(START_OF_MEMBERS) && errors.length === 0) return undefined
  return damaged(
    lines.includes('Unexpected end of archive')
      ? 'the archive is cut short'
      : 'the index is broken, or encrypted',
  )
}

/** `type` is 7-Zip's name for the format. */
export async function readListing(
  volumes: readonly ByteSource[],
  type: string,
): Promise<SevenZipListing> {
  const lines: string[] = []
  let lacksVolume = false
  for await (const line of runSevenZip({ volumes, words: ['l', '-slt', '-slmu', `-t${type}`] })) {
    if (typeof line !== 'string') continue
    if (line.startsWith('ERROR = Missing volume')) lacksVolume = true
    else lines.push(line)
  }
  // The last such line, for the archive's comment comes first and may hold anything.
  const start = lines.lastIndexOf(START_OF_MEMBERS)
  let before: Fields | undefined
  const members = (start < 0 ? [] : recordsIn(lines.slice(start))).map(fields => {
    const member = memberOf(fields, before)
    if (member.size > 0) before = fields
    return member
  })
  return { members, complaint: complaintIn(lines, members.length > 0), lacksVolume }
}
