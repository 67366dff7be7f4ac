/** Files outside any part file. Their extensions are common ones, so their structure must fit. */
import { perKeyWeakly } from '../../../io/memo.js'
import { bigEndian, holdsText } from '../../../io/reader.js'
import { readAll } from '../../../io/source.js'
import { endsAt } from '../../common/padding.js'
import {
  type Candidate,
  type Context,
  type FileEntry,
  type FileType,
  type Neighbours,
  reject,
  Score,
} from '../../format.js'
import { MARK_OF_256_COLOURS, readBackground } from './background.js'
import { diskOf } from './disks.js'
import { FONT_NAME, fontSize } from './font.js'
import { readMessages, readRefusals, REFUSALS } from './messages.js'
import { readModule } from './music/module.js'
import { OBJECT_BYTES } from './objects.js'
import { extensionOf } from './part.js'
import { hasSampleHeader, isInstrument } from './samples.js'
import { scriptsIn } from './scripts.js'
import { siblingsOf } from './siblings.js'
import { readSprites } from './sprites.js'
import { Surroundings } from './surroundings.js'

/** Twice the games' largest, so that no large file of another kind is read to find out. */
const LARGEST_FILE = 512 * 1024
const DEGAS_TAIL_BYTES = 32

type Test = (candidate: Candidate, context: Context) => boolean | Promise<boolean>

/** Odd sizes are rounded up, with any byte. */
const fills = async ({ bytes }: FileEntry, size: number): Promise<boolean> =>
  (await endsAt(bytes, size)) || endsAt(bytes, size + 1)

const isInGame: Test = async (_, context) =>
  (await diskOf(await context.neighbours(), context)).parts.size > 0

const isScreen: Test = async ({ file, head }) => {
  const { size } = await readBackground(file)
  return (
    [0, MARK_OF_256_COLOURS].includes(head.readUInt16BE()) &&
    ((await endsAt(file.bytes, size)) || endsAt(file.bytes, size + DEGAS_TAIL_BYTES))
  )
}

const isSprites: Test = async ({ file }) => {
  const { size, losses } = await readSprites(file)
  return size > 0 && (losses.length > 0 || fills(file, size))
}

const isMessages: Test = async (candidate, context) => {
  const { bytes } = candidate.file
  const { texts, declaredSize } = readMessages(await readAll(bytes))
  const isText =
    texts.size > 0 &&
    [...texts.values()].every(text =>
      text.every(byte => byte >= 0x20 || byte === 0x0a || byte === 0x0d),
    )
  return (
    isText &&
    ((await fills(candidate.file, declaredSize)) ||
      (declaredSize > bytes.size && isInGame(candidate, context)))
  )
}

const isObjects: Test = ({ file, head }) => {
  const reader = bigEndian(head)
  const count = reader.u16()
  return (
    count > 0 &&
    reader.u16() === OBJECT_BYTES &&
    endsAt(file.bytes, reader.position + count * OBJECT_BYTES)
  )
}

const isScripts: Test = async ({ file }) => {
  const { scripts, spare } = await scriptsIn(file)
  return scripts.length > 0 && fills(file, file.bytes.size - spare)
}

const isMusic: Test = async (candidate, context) => {
  const { file, head } = candidate
  const hasMagic = holdsText(head, 'SONG') || holdsText(head, 'SONG', 60)
  return (await readModule(file.bytes)) !== undefined && (hasMagic || isInGame(candidate, context))
}

/** Bare samples have no structure at all. */
const isSample: Test = async (candidate, context) =>
  (await hasSampleHeader(candidate.file)) || isInGame(candidate, context)

const isFont: Test = ({ file, head }) => {
  const size = fontSize(head)
  return size !== undefined && endsAt(file.bytes, size)
}

const isRefusals: Test = ({ file, head }) =>
  readRefusals(head).every(text => text.every(byte => byte >= 0x20)) &&
  head[0] !== 0 &&
  endsAt(file.bytes, REFUSALS.count * REFUSALS.bytesEach)

const isLooseInstrument: Test = async (candidate, context) =>
  (await isInGame(candidate, context)) &&
  isInstrument(candidate.file, await looseSurroundings(await context.neighbours(), context))

const looseSurroundings = perKeyWeakly((folder: Neighbours, context: Context) =>
  Surroundings.of(folder.files, context),
)

/** By name or by extension. */
const TESTS = new Map(
  Object.entries({
    PI1: isScreen,
    NEO: isScreen,
    ANI: isSprites,
    ANM: isSprites,
    MSK: isSprites,
    SET: isSprites,
    MSG: isMessages,
    OBJ: isObjects,
    PRC: isScripts,
    REL: isScripts,
    DAT: isMusic,
    MIG: isMusic,
    '': isMusic,
    SPL: isSample,
    AMI: isSample,
    SND: isLooseInstrument,
    [FONT_NAME]: isFont,
    [REFUSALS.name]: isRefusals,
  }),
)

export const loose: FileType = {
  async probe(candidate, context) {
    const { file, forced } = candidate
    const extension = extensionOf(file)
    const test =
      (file.name.includes('.') && TESTS.get(file.name.toUpperCase())) || TESTS.get(extension)
    if (!test) return reject('its extension is none that the games use')
    const fits =
      (forced && test !== isMusic) ||
      (file.bytes.size <= LARGEST_FILE && (await test(candidate, context)))
    // Below any format that is known by content alone.
    return fits
      ? { score: Score.structure - 1 }
      : reject(`it is not laid out like the games' ${extension || 'music'} files`)
  },

  open: async (file, context) => ({
    summary: `a Cinématique ${extensionOf(file) || 'music'} file`,
    siblings: async log =>
      siblingsOf(file, await looseSurroundings(await context.neighbours(), context), log),
  }),
}
