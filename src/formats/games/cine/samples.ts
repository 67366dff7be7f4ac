/** Amiga and Atari ST samples: signed bytes, with no rate. */
import { unlessDamaged } from '../../../io/errors.js'
import { perKey } from '../../../io/memo.js'
import { readStart, slice } from '../../../io/source.js'
import { mapInTurn } from '../../../io/tasks.js'
import { signedBytesSound } from '../../common/amiga.js'
import type { Sibling } from '../../format.js'
import type { Group } from './disks.js'
import { mayBeModule, readModule } from './music/module.js'
import { extensionOf, type Resource } from './part.js'
import { periodsIn } from './slots.js'
import { STRIP_HEADER_BYTES } from './sprites.js'
import type { Surroundings } from './surroundings.js'
import { nameOf } from './usage.js'

const TAG = 0xbabeebea
export const PAL_CLOCK = 3_546_895
/** The note C-2. */
const NOMINAL_PERIOD = 428
/** The sound chip can play no faster. */
const SHORTEST_PERIOD = 113
/** An SPL of this size is a DOS synthesiser patch. */
const PATCH_SIZES = [387, 388]

export async function hasSampleHeader(resource: Resource): Promise<boolean> {
  const head = await readStart(resource.bytes, STRIP_HEADER_BYTES)
  if (extensionOf(resource) !== 'SPL' || head.length < STRIP_HEADER_BYTES) return false
  return (
    head.readUInt32BE() === TAG ||
    [0, 1].includes(resource.bytes.size - STRIP_HEADER_BYTES - head.readUInt16BE(4))
  )
}

const instrumentsIn = perKey(async (group: Group, around: Surroundings): Promise<Set<string>> => {
  const modules = await mapInTurn(group.filter(mayBeModule), resource =>
    unlessDamaged(() => readModule(resource.bytes, around.isDos)),
  )
  return new Set(
    modules.flatMap(module =>
      module?.machine === 'dos' ? [] : (module?.instruments.map(({ name }) => nameOf(name)) ?? []),
    ),
  )
})

export async function isInstrument({ name }: Resource, around: Surroundings): Promise<boolean> {
  for (const group of around.groups) {
    if ((await instrumentsIn(group, around)).has(name.toUpperCase())) return true
  }
  return false
}

/** Without a telling extension, only its use shows that an entry is a sample. */
async function isEffect(resource: Resource, around: Surroundings): Promise<boolean> {
  const extension = extensionOf(resource)
  if (extension === 'AMI') return true
  if (around.isDos) return false
  if (extension === 'SPL') return !PATCH_SIZES.includes(resource.bytes.size)
  return extension === '' && around.isUsedAs('loaded', resource.name)
}

export async function sampleSiblings(resource: Resource, around: Surroundings): Promise<Sibling[]> {
  const { name, bytes } = resource
  if (!(await isEffect(resource, around)) && !(await isInstrument(resource, around))) return []
  const start = (await hasSampleHeader(resource)) ? STRIP_HEADER_BYTES : 0
  const period = around.isDos ? undefined : (await periodsIn(around)).get(name.toUpperCase())
  const isKnown = period !== undefined && period >= SHORTEST_PERIOD
  const sound = signedBytesSound(
    Math.round(PAL_CLOCK / (isKnown ? period : NOMINAL_PERIOD)),
    slice(bytes, start, bytes.size - start),
  )
  return [
    {
      suffix: '.wav',
      content: isKnown
        ? sound
        : { ...sound, comment: 'The rate is nominal: the game does not store one.' },
    },
  ]
}
