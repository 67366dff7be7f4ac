/** CD images hold either each sector's 2,048 bytes of data, or more of what the drive read. */
import { Unsupported } from '../../../io/errors.js'
import { holdsText } from '../../../io/reader.js'
import { type ByteSource, preview, readRange, slice } from '../../../io/source.js'

export const SECTOR_BYTES = 2048
export const RAW_SECTOR_BYTES = 2352
export const SYNC = Buffer.from('00ffffffffffffffffffff00', 'hex')
export const FIRST_DESCRIPTOR = 16
export const MAGIC = 'CD001'
const WITH_SUBCHANNELS = 2448
/** The two seconds before the first track, which some rips keep. */
const LEAD_SECTORS = 150
const SUBHEADER_BYTES = 8
const FORM_2 = 0x20

export interface Layout {
  sectorBytes: number
  /** Where a sector's data starts. In mode 2, a subheader lies right before it. */
  dataOffset: number
  /** Bytes before sector 0. */
  lead: number
}

const RAW = [RAW_SECTOR_BYTES, WITH_SUBCHANNELS].flatMap(
  bytes =>
    [
      [bytes, 16],
      [bytes, 24],
    ] as const,
)
const COOKED = [
  [SECTOR_BYTES, 0],
  [2336, 8],
] as const

/** Few of the layouts fit a file's first bytes, which spares most files most of the reads. */
function layoutsFor(head: Buffer): Layout[] {
  const isRaw = head.subarray(0, SYNC.length).equals(SYNC)
  const isBlank = head.subarray(SUBHEADER_BYTES, SECTOR_BYTES).every(byte => byte === 0)
  const withoutSync = isBlank ? [...COOKED, ...RAW] : COOKED
  const shapes = isRaw ? RAW : withoutSync
  return (isRaw || isBlank ? [0, LEAD_SECTORS] : [0]).flatMap(sectors =>
    shapes.map(([sectorBytes, dataOffset]) => ({
      sectorBytes,
      dataOffset,
      lead: sectors * sectorBytes,
    })),
  )
}

/** The layout that puts a volume descriptor at sector 16. */
export async function findLayout(image: ByteSource, head: Buffer): Promise<Layout | undefined> {
  const start = preview(image)
  for (const layout of layoutsFor(head)) {
    const at = layout.lead + FIRST_DESCRIPTOR * layout.sectorBytes + layout.dataOffset + 1
    if (
      at + MAGIC.length <= image.size &&
      holdsText(await readRange(start, at, MAGIC.length), MAGIC)
    ) {
      return layout
    }
  }
  return undefined
}

export function dataOf(image: ByteSource, { sectorBytes, dataOffset, lead }: Layout): ByteSource {
  if (sectorBytes === SECTOR_BYTES) return slice(image, lead, image.size - lead)
  const hasSubheader = dataOffset % 16 === SUBHEADER_BYTES
  return {
    size: Math.floor((image.size - lead) / sectorBytes) * SECTOR_BYTES,
    async readInto(target, offset) {
      const first = Math.floor(offset / SECTOR_BYTES)
      const count = Math.ceil((offset + target.length) / SECTOR_BYTES) - first
      const raw = await readRange(image, lead + first * sectorBytes, count * sectorBytes)
      for (
        let sector = 0, at = 0, skipped = offset % SECTOR_BYTES;
        at < target.length;
        sector++, skipped = 0
      ) {
        const start = sector * sectorBytes + dataOffset
        if (hasSubheader && raw[start - SUBHEADER_BYTES + 2]! & FORM_2) {
          throw new Unsupported(
            `sector ${first + sector} holds streamed sound or video (mode 2, form 2), which is not read`,
          )
        }
        at += raw.copy(target, at, start + skipped, start + SECTOR_BYTES)
      }
    },
  }
}
