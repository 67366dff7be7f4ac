/** NHC: a fan translation, laid over the game's archives. */
import type { Decoder } from '../../../io/code-pages.js'
import { unlessDamaged } from '../../../io/errors.js'
import { join, le16, le32 } from '../../../io/fields.js'
import { checkLimit } from '../../../io/limits.js'
import { decimal } from '../../../io/numbers.js'
import { littleEndian, untilNul } from '../../../io/reader.js'
import { readRange, readStart } from '../../../io/source.js'
import type { Video } from '../../../media/values.js'
import { glyphSheet } from '../../common/glyphs.js'
import { dependingOn, pngSibling } from '../../common/image-siblings.js'
import { readSmackerHeader } from '../../common/smacker-header.js'
import { oneLine, readForText, textSibling } from '../../common/text-siblings.js'
import type { Context, FileEntry, Sibling } from '../../format.js'
import { BlbArchive, type Resource, Storage } from './archive.js'

export const NHC_MAGIC = 'NHC\0'
const TABLE_OFFSET = 16
const ROW_BYTES = 16
const NEWEST = 0xffffffff
export const SUBTITLE_TEXT_BYTES = 40
const SUBTITLE_BYTES = 8 + SUBTITLE_TEXT_BYTES
const USUAL_FRAME_SECONDS = [1, 15] as const
const GLYPH_HEIGHT = 16

/** Its table is rewritten as a BLB's, with dates that make it win over the game, and its later entries over its earlier. */
export async function readTranslation(file: FileEntry, context: Context): Promise<BlbArchive> {
  const count = littleEndian(await readStart(file.bytes, TABLE_OFFSET), 12).u32()
  checkLimit('entries', count)
  const reader = littleEndian(await readRange(file.bytes, TABLE_OFFSET, count * ROW_BYTES))
  const rows = reader.list(count, () => ({
    id: reader.u32(),
    type: reader.u32(),
    offset: reader.u32(),
    size: reader.u32(),
  }))
  const records = rows.map(({ type, offset, size }, position) =>
    join(
      Math.min(type, 0xff),
      Storage.stored,
      le16(0),
      le32(NEWEST - count + position, offset, size, size),
    ),
  )
  return new BlbArchive(
    file,
    join(
      rows.map(row => le32(row.id)),
      records,
    ),
    count,
    context,
    true,
  )
}

function clockTime(seconds: number): string {
  const time = Math.round(seconds * 1000)
  const fields = [time / 3_600_000, (time / 60_000) % 60, (time / 1000) % 60].map(field =>
    decimal(Math.floor(field), 2),
  )
  return `${fields.join(':')},${decimal(time % 1000, 3)}`
}

function* subtitleLines(
  bytes: Buffer,
  [numerator, denominator]: Video['frameSeconds'],
  decode: Decoder,
): Generator<string> {
  const reader = littleEndian(bytes)
  for (let number = 1; reader.remaining >= SUBTITLE_BYTES;) {
    const span = [reader.u32(), reader.u32() + 1].map(frame =>
      clockTime((frame * numerator) / denominator),
    )
    const text = oneLine(decode(untilNul(reader.take(SUBTITLE_TEXT_BYTES))))
    // Players take this tag to mean the top of the screen.
    if (text.trim()) {
      yield* [String(number), span.join(' --> '), text.replace(/^\^/, '{\\an8}'), '']
      number++
    }
  }
}

export async function subtitleSiblings(
  { bytes }: Resource,
  video: Resource | undefined,
  decode: Decoder,
): Promise<Sibling[]> {
  const header = video && (await unlessDamaged(() => readSmackerHeader(video.bytes)))
  const lines = async (): Promise<Iterable<string>> =>
    subtitleLines(await readForText(bytes), header?.frameSeconds ?? USUAL_FRAME_SECONDS, decode)
  return dependingOn(video ? [video.archive.file] : [], [textSibling('.srt', lines)])
}

export function fontSiblings({ bytes }: Resource): Sibling[] {
  return pngSibling(glyphSheet(bytes, 256, GLYPH_HEIGHT))
}
