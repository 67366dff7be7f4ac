/** An archive's index, as 7-Zip prints it. */
import { runSevenZip } from '../../../compression/seven-zip/run.js'
import { checkLimit } from '../../../io/limits.js'
import type { ByteSource } from '../../../io/source.js'

const START_OF_MEMBERS = '----------'

export interface Member {
  /** As printed, a character for each byte. */
  path: string
  size: number
  packedSize: number
  mtimeMs: number | undefined
  isFolder: boolean
  isLink: boolean
  /** Where the index itself holds a link's target. */
  target: string | undefined
  /** It cannot be unpacked without the one before it. */
  isSolid: boolean
  /** Why it cannot be unpacked at all. */
  objection: string | undefined
}

export interface Listing {
  members: Member[]
  /** What is wrong with the index, where only a part of it could be read. */
  complaint: string | undefined
}

type Fields = Partial<Record<string, string>>

function recordsIn(lines: readonly string[]): Fields[] {
  const records: Fields[] = []
  for (const line of lines) {
    const [, name, value] = /^([\w ]+?) = (.*)$/s.exec(line) ?? []
    if (name === 'Path') checkLimit('entries', records.push({}))
    if (name && records.length > 0) records.at(-1)![name] = value
  }
  return records
}

function objectionTo(fields: Fields): string | undefined {
  if (fields.Encrypted === '+') return 'it is encrypted; unpack the archive with its password first'
  const isSplit = fields['Split Before'] === '+' || fields['Split After'] === '+'
  return isSplit ? 'it is split over several files; unpack them together first' : undefined
}

function memberOf(fields: Fields, before: Fields | undefined): Member {
  const { Path: path = '', Attributes: attributes = '', Modified: date = '', Block: block } = fields
  return {
    path,
    size: Number(fields.Size) || 0,
    packedSize: Number(fields['Packed Size']) || 0,
    mtimeMs: Date.parse(date.replace(' ', 'T')) || undefined,
    isFolder: fields.Folder === '+' || /^[A-Z]*D/.test(attributes),
    isLink: /\bl[-r][-w]/.test(attributes),
    target: fields['Symbolic Link'] || undefined,
    isSolid: fields.Solid === '+' || (Boolean(block) && block === before?.Block),
    objection: objectionTo(fields),
  }
}

function complaintIn(lines: readonly string[]): string | undefined {
  if (lines.some(line => line.startsWith('ERROR') && /password/i.test(line))) {
    return 'its index is encrypted; unpack the archive with its password first'
  }
  if (lines.includes(START_OF_MEMBERS) && !lines.some(line => line.startsWith('ERROR'))) {
    return undefined
  }
  return lines.includes('Unexpected end of archive')
    ? 'the archive is cut short'
    : 'the index is broken, or encrypted'
}

/** `type` is 7-Zip's name for the format. */
export async function readListing(archive: ByteSource, type: string): Promise<Listing> {
  const lines: string[] = []
  for await (const line of runSevenZip({
    archive,
    words: ['l', '-slt', '-slmu', `-t${type}`],
  })) {
    if (typeof line === 'string') lines.push(line)
  }
  // The last such line, for the archive's comment comes first and may hold anything.
  const start = lines.lastIndexOf(START_OF_MEMBERS)
  let before: Fields | undefined
  const members = (start < 0 ? [] : recordsIn(lines.slice(start))).map(fields => {
    const member = memberOf(fields, before)
    if (member.size > 0) before = fields
    return member
  })
  return { members, complaint: complaintIn(lines) }
}
