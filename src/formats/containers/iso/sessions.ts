/**
 * A disc that was written in several goes has a file system for each, and the newest covers all.
 * Addresses count from the start of the disc, gaps included, which an image may have left out.
 */
import { damaged, unlessDamaged } from '../../../io/errors.js'
import { holdsText } from '../../../io/reader.js'
import { type ByteSource, concat, readRange, slice, unreadable } from '../../../io/source.js'
import { yieldToLoop } from '../../../io/tasks.js'
import { readRoots, type Roots } from './records.js'
import { FIRST_DESCRIPTOR, MAGIC, SECTOR_BYTES } from './sectors.js'

/** The gap after a first session, and a little more. */
const MAX_GAP_SECTORS = 11_400 + 600
/** Only descriptors and path tables lie before the root. */
const MAX_SECTORS_TO_ROOT = 1024
const SECTORS_AT_ONCE = 128
const MAX_SESSIONS = 99

interface Session extends Roots {
  /** Its first sector in the image. */
  start: number
  /** How far its addresses are ahead of the image's sectors. */
  shift: number
}

/** Sectors that cannot be read as data are passed over. */
async function* sectorsOf(
  image: ByteSource,
  first: number,
  count: number,
): AsyncGenerator<[number, Buffer]> {
  const end = Math.min(first + count, Math.floor(image.size / SECTOR_BYTES))
  const read = (sector: number, sectors: number): Promise<Buffer | undefined> =>
    unlessDamaged(() => readRange(image, sector * SECTOR_BYTES, sectors * SECTOR_BYTES))
  for (let start = first; start < end; start += SECTORS_AT_ONCE) {
    const length = Math.min(SECTORS_AT_ONCE, end - start)
    const all = await read(start, length)
    for (let index = 0; index < length; index++) {
      const sector = all?.subarray(index * SECTOR_BYTES) ?? (await read(start + index, 1))
      if (sector) yield [start + index, sector]
    }
    await yieldToLoop()
  }
}

/** The root's first record has its own address, which shows how the session is shifted. */
export async function sessionAt(image: ByteSource, start = 0, usualShift = 0): Promise<Session> {
  const roots = await readRoots(image, start)
  const address = roots.primary.offset / SECTOR_BYTES
  const searches = [
    sectorsOf(image, Math.max(0, address - usualShift), 1),
    sectorsOf(image, start + FIRST_DESCRIPTOR, MAX_SECTORS_TO_ROOT),
  ]
  for (const search of searches) {
    for await (const [number, sector] of search) {
      const isRoot =
        number > start && sector.readUInt32LE(2) === address && holdsText(sector, '\x01\0', 32)
      if (isRoot) return { ...roots, start, shift: address - number }
    }
  }
  throw damaged(`no directory starts at byte ${roots.primary.offset} of the disc`)
}

async function sessionAfter(image: ByteSource, last: Session): Promise<Session | undefined> {
  // Writers differ on whether a later session's size counts from the start of the disc.
  const ends = new Set(
    [last.sectors - last.shift, last.start + last.sectors].filter(end => end > last.start),
  )
  for (const end of ends) {
    for await (const [number, sector] of sectorsOf(image, end, MAX_GAP_SECTORS)) {
      const start = number - FIRST_DESCRIPTOR
      if (start <= last.start || !holdsText(sector, `\x01${MAGIC}`)) continue
      const session = await unlessDamaged(() => sessionAt(image, start, last.shift))
      // Addresses that start over belong to an image that is only a file on this disc.
      if (session && session.shift >= last.shift) return session
    }
  }
  return undefined
}

/** The newest file system, and the image as its addresses see it. */
export async function newestSession(
  image: ByteSource,
): Promise<{ roots: Roots; disc: ByteSource }> {
  const sessions = [await sessionAt(image)]
  while (sessions.length < MAX_SESSIONS) {
    const next = await sessionAfter(image, sessions.at(-1)!)
    if (!next) break
    sessions.push(next)
  }
  const roots = sessions.at(-1)!
  if (sessions.every(session => session.shift <= 0)) return { roots, disc: image }
  const parts = sessions.flatMap(({ start, shift }, index) => {
    const gap = (shift - (sessions[index - 1]?.shift ?? 0)) * SECTOR_BYTES
    const end = (sessions[index + 1]?.start ?? Infinity) * SECTOR_BYTES
    const own = slice(image, start * SECTOR_BYTES, Math.min(end, image.size) - start * SECTOR_BYTES)
    return gap > 0
      ? [unreadable(gap, damaged('it lies in a session that this image lacks')), own]
      : [own]
  })
  return { roots, disc: concat(parts) }
}
