/** The DOS game's archives, 256.CC and 416.CC. */
import { LZW_12, unpackLzw } from '../../../compression/lzw.js'
import { damaged, unlessDamaged } from '../../../io/errors.js'
import { checkUnpacking } from '../../../io/limits.js'
import { once, perKeyWeakly } from '../../../io/memo.js'
import { hex } from '../../../io/numbers.js'
import { littleEndian } from '../../../io/reader.js'
import { readAll, readRange, readStart, slice } from '../../../io/source.js'
import type { Store } from '../../../io/store.js'
import { mapInTurn } from '../../../io/tasks.js'
import { greyRamp, type Palette, paletteFromBytes, widen6Bits } from '../../../media/palette.js'
import type { Image } from '../../../media/values.js'
import { findOnDisks } from '../../common/disks.js'
import { glyphSheet } from '../../common/glyphs.js'
import { dependingOn, imageSiblings, pngSibling } from '../../common/image-siblings.js'
import { withEntryCount } from '../../common/summary.js'
import {
  type Archive,
  type Candidate,
  type Context,
  type FileEntry,
  type FileType,
  HEAD_BYTES,
  type ProbeResult,
  reject,
  Score,
  type Sibling,
} from '../../format.js'
import { dosImages } from './dos-picture.js'
import { MAP_NAME, mapSiblings, TILE_SETS, type TileSets } from './map.js'
import { NAME_BY_HASH } from './names.js'
import { isAnimation } from './picture.js'

export const DRIVER = { name: 'MCGA.DRV', paletteOffset: 0x32d } as const
const DEEP_ARCHIVE = '256.CC'
const MAX_MEMBERS = 140
const SIZE_BYTES = 4

interface Row {
  hash: number
  offset: number
  packedSize: number
}

function parseTable(head: Buffer): { rows: Row[]; end: number } {
  const reader = littleEndian(head)
  const count = reader.u16()
  if (count < 1 || count > MAX_MEMBERS) {
    throw damaged(`no archive of the DOS game has ${count} members`)
  }
  const u24 = (): number => reader.u16() + reader.u8() * 0x10000
  return {
    rows: reader.list(count, () => ({ hash: reader.u16(), offset: u24(), packedSize: u24() })),
    end: reader.position,
  }
}

/** Nothing is asked of its length, so that a cut one is still known. */
function probe({ head, forced }: Candidate): ProbeResult {
  const { rows, end } = parseTable(head)
  if (rows.some(({ offset, packedSize }) => offset < end || packedSize < SIZE_BYTES)) {
    return reject('its table describes no members')
  }
  const known = new Set(rows.map(row => NAME_BY_HASH.get(row.hash)).filter(Boolean))
  return known.size * 2 > rows.length || forced
    ? { score: Score.structure }
    : reject("its members are not the game's")
}

const membersOf = perKeyWeakly(async ({ bytes }: FileEntry, store: Store): Promise<FileEntry[]> =>
  mapInTurn(
    parseTable(await readStart(bytes, HEAD_BYTES)).rows,
    async ({ hash, offset, packedSize }) => {
      const name = NAME_BY_HASH.get(hash) ?? hex(hash, 4)
      const member = slice(bytes, offset, packedSize)
      const size =
        (await unlessDamaged(() => readRange(member, 0, SIZE_BYTES)))?.readUInt32LE() ?? 1
      const unpack = async (): Promise<Buffer> => {
        checkUnpacking(packedSize, size)
        return unpackLzw((await readAll(member)).subarray(SIZE_BYTES), size, LZW_12)
      }
      return { type: 'file', name, bytes: store.bytes(size, unpack) }
    },
  ),
)

async function driverPalette(archive: FileEntry, store: Store): Promise<Palette | undefined> {
  return unlessDamaged(async () => {
    const driver = (await membersOf(archive, store)).find(member => member.name === DRIVER.name)
    return (
      driver &&
      paletteFromBytes(
        (await readRange(driver.bytes, DRIVER.paletteOffset, 768)).map(widen6Bits),
        3,
      )
    )
  })
}

/** The 256 colours are in the VGA driver. 416.CC has one such picture, and no driver for it. */
async function deepColours(
  file: FileEntry,
  context: Context,
): Promise<{ palette: Palette; dependsOn: FileEntry[] }> {
  const own = await driverPalette(file, context.store)
  if (own) return { palette: own, dependsOn: [] }
  if (typeof context.palette === 'object') return { palette: context.palette, dependsOn: [] }
  const other = await findOnDisks(DEEP_ARCHIVE, context)
  const palette = other && (await driverPalette(other, context.store))
  return palette
    ? { palette: { ...palette, origin: `from ${other.name}` }, dependsOn: [other] }
    : { palette: greyRamp(256), dependsOn: [] }
}

async function open(file: FileEntry, context: Context): Promise<Archive> {
  const members = await membersOf(file, context.store)
  const deep = once(() => deepColours(file, context))
  const imagesOf = async ({ name, bytes }: FileEntry): Promise<Image[]> =>
    dosImages(bytes, Number(name.split('.')[1]), (await deep()).palette)
  const named = (name: string): FileEntry | undefined =>
    members.find(member => member.name === name)

  async function tileSets(): Promise<TileSets | undefined> {
    const depth = [256, 16, 4].find(each =>
      TILE_SETS.slice(0, 2).every(stem => named(`${stem}.${each}`)),
    )
    const sets =
      depth &&
      (await mapInTurn(TILE_SETS, async stem =>
        unlessDamaged(
          async () => named(`${stem}.${depth}`) && imagesOf(named(`${stem}.${depth}`)!),
        ),
      ))
    return sets
      ? { sets, coloursEach: 0, dependsOn: depth === 256 ? (await deep()).dependsOn : [] }
      : undefined
  }

  async function siblingsOf(member: FileEntry): Promise<Sibling[]> {
    const { name, bytes } = member
    if (name === MAP_NAME) return mapSiblings(bytes, await tileSets())
    if (name === 'KB.CH') return pngSibling(glyphSheet(bytes, 128, 8))
    if (!/\.\d+$/.test(name)) return []
    const images = await imagesOf(member)
    return dependingOn(
      name.endsWith('.256') ? (await deep()).dependsOn : [],
      imageSiblings(images, isAnimation(images)),
    )
  }
  return {
    summary: withEntryCount("a King's Bounty archive", members.length),
    list: async () => members.map(member => ({ ...member, siblings: () => siblingsOf(member) })),
  }
}

export const archive: FileType = { probe, open }
