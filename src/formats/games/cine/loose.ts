/** Files outside any part file. Their extensions are common ones, so their structure must fit exactly. */
import { bigEndian, holdsText } from '../../../io/reader.js'
import { readAll } from '../../../io/source.js'
import { type Candidate, type Context, type FileType, reject, Score } from '../../format.js'
import { MARK_OF_256_COLOURS, readBackground } from './background.js'
import { readMessages } from './messages.js'
import { readModule } from './music.js'
import { OBJECT_BYTES } from './objects.js'
import { extensionOf } from './part.js'
import { hasSampleHeader } from './samples.js'
import { siblingsOf } from './siblings.js'
import { readSprites } from './sprites.js'
import { partsIn, Surroundings } from './surroundings.js'
import { scriptsIn } from './usage.js'

/** Twice the games' largest, so that no large file of another kind is read to find out. */
const LARGEST_FILE = 512 * 1024
const DEGAS_TAIL_BYTES = 32

type Test = (candidate: Candidate, context: Context) => boolean | Promise<boolean>

/** Odd sizes are rounded up. */
const isPadding = (spare: number): boolean => spare === 0 || spare === 1

const isInGame: Test = async (_, context) =>
  (await partsIn(await context.neighbours(), context)).length > 0

const isScreen: Test = async ({ file, head }) => {
  const spare = file.bytes.size - (await readBackground(file)).size
  return (
    [0, MARK_OF_256_COLOURS].includes(head.readUInt16BE()) && [0, DEGAS_TAIL_BYTES].includes(spare)
  )
}

const isSprites: Test = async ({ file }) => {
  const { size } = await readSprites(file)
  return size > 0 && isPadding(file.bytes.size - size)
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
    (isPadding(bytes.size - declaredSize) ||
      (declaredSize > bytes.size && isInGame(candidate, context)))
  )
}

const isObjects: Test = ({ file, head }) => {
  const reader = bigEndian(head)
  const count = reader.u16()
  return (
    count > 0 &&
    reader.u16() === OBJECT_BYTES &&
    file.bytes.size === reader.position + count * OBJECT_BYTES
  )
}

const isScripts: Test = async ({ file }) => {
  const { scripts, spare } = await scriptsIn(file)
  return scripts.length > 0 && isPadding(spare)
}

const isMusic: Test = async (candidate, context) => {
  const { file, head } = candidate
  const hasMagic = holdsText(head, 'SONG') || holdsText(head, 'SONG', 60)
  return (await readModule(file.bytes)) !== undefined && (hasMagic || isInGame(candidate, context))
}

/** Bare samples have no structure at all. */
const isSample: Test = async (candidate, context) =>
  (await hasSampleHeader(candidate.file)) || isInGame(candidate, context)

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
  }),
)

export const loose: FileType = {
  async probe(candidate, context) {
    const { file, insisted } = candidate
    const extension = extensionOf(file)
    const test = TESTS.get(extension)
    if (!test) return reject('its extension is none that the games use')
    const fits =
      (insisted && test !== isMusic) ||
      (file.bytes.size <= LARGEST_FILE && (await test(candidate, context)))
    // Below any format that is known by content alone.
    return fits
      ? { score: Score.structure - 1 }
      : reject(`it is not laid out like the games' ${extension || 'music'} files`)
  },

  open: async (file, context) => ({
    summary: `a Cinématique ${extensionOf(file) || 'music'} file`,
    async siblings() {
      const folder = await context.neighbours()
      return siblingsOf(file, new Surroundings(folder.files, folder, context))
    },
  }),
}
