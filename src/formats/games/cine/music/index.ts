/** A module's instruments may lie in any part, on any disk. */
import type { Decoder } from '../../../../io/code-pages.js'
import { clamp, startsOf } from '../../../../io/numbers.js'
import { type ByteSource, slice } from '../../../../io/source.js'
import { counted } from '../../../../io/words.js'
import { dependingOn } from '../../../common/image-siblings.js'
import { textSibling } from '../../../common/text-siblings.js'
import type { FileEntry, Log, Sibling } from '../../../format.js'
import { fileOf, type Resource } from '../part.js'
import type { Surroundings } from '../surroundings.js'
import { nameOf } from '../usage.js'
import { voiceOf } from './amiga.js'
import { soundOf } from './mixer.js'
import { mayBeModule, type Module, PATTERN_BYTES, readModule } from './module.js'
import { musicOf } from './mt32.js'
import { protrackerModule } from './protracker.js'
import { moduleLines } from './text.js'

const DOS_NAME_LENGTH = 12

/** Each instrument's entry, and a note for those that the game does not have. */
function entriesFor(
  module: Module,
  entryName: (name: string) => string,
  around: Surroundings,
  log: Log,
): (Resource | undefined)[] {
  const names = module.instruments.map(({ name }) => nameOf(name) && entryName(nameOf(name)))
  const absent = names.filter(name => name && !around.find(name))
  if (absent.length > 0) {
    log.note(
      `it plays without ${counted(absent.length, 'instrument')}, such as ${absent[0]}, that the game does not have here`,
    )
  }
  return names.map(name => (name ? around.find(name) : undefined))
}

function ownSamples(
  source: ByteSource,
  { patternOffset, patternCount }: Module,
  sizes: readonly number[],
): ByteSource[] {
  const starts = startsOf(sizes, patternOffset + patternCount * PATTERN_BYTES)
  return sizes.map((size, index) =>
    slice(source, starts[index]!, clamp(source.size - starts[index]!, 0, size)),
  )
}

const filesOf = (entries: readonly (Resource | undefined)[]): FileEntry[] =>
  entries.flatMap(entry => (entry ? fileOf(entry) : []))

function amigaSiblings(
  { name, bytes: source }: Resource,
  module: Module,
  around: Surroundings,
  log: Log,
): Sibling[] {
  const entries = module.sampleSizes ? [] : entriesFor(module, same => same, around, log)
  const samples = module.sampleSizes
    ? ownSamples(source, module, module.sampleSizes)
    : entries.map(entry => entry?.bytes)
  const song = {
    source,
    module,
    voices: module.instruments.map((instrument, index) => voiceOf(instrument, samples[index])),
  }
  const { store } = around.context
  return dependingOn(filesOf(entries), [
    { suffix: '.wav', content: soundOf(song, store) },
    { suffix: '.mod', content: protrackerModule(song, name, store) },
  ])
}

function dosSiblings(
  { bytes }: Resource,
  module: Module,
  around: Surroundings,
  log: Log,
): Sibling[] {
  const patches = entriesFor(
    module,
    name => `${name.slice(0, DOS_NAME_LENGTH).split('.', 1)[0]}.H32`,
    around,
    log,
  )
  return dependingOn(filesOf(patches), [
    {
      suffix: '.mid',
      content: musicOf(
        bytes,
        module,
        patches.map(patch => patch?.bytes),
      ),
    },
  ])
}

/** `undefined` if it is no module. */
export async function musicSiblings(
  resource: Resource,
  around: Surroundings,
  decode: Decoder,
  log: Log,
): Promise<Sibling[] | undefined> {
  const module = mayBeModule(resource) ? await readModule(resource.bytes, around.isDos) : undefined
  if (!module) return undefined
  const played = { amiga: amigaSiblings, dos: dosSiblings, unknown: () => [] }[module.machine]
  return [
    textSibling('.txt', () => moduleLines(resource.bytes, module, decode)),
    ...played(resource, module, around, log),
  ]
}
