/** A sample has no rate of its own. Scripts load it into one of the game's slots, and play the slot at some period. */
import { unlessDamaged } from '../../../io/errors.js'
import { perKey } from '../../../io/memo.js'
import { mapInTurn, yieldToLoop } from '../../../io/tasks.js'
import { Op } from './commands.js'
import type { Group } from './disks.js'
import { extensionOf, type Resource } from './part.js'
import { holdsScripts, type Instruction, walksIn } from './scripts.js'
import { frameCountOf } from './sprites.js'
import type { Surroundings } from './surroundings.js'
import { namedIn } from './usage.js'

const SLOTS = 255
const SAMPLE_EXTENSIONS = ['SPL', 'AMI', 'SND', '']

interface Trace {
  /** The first sample that each slot gets. */
  samples: Map<number, string>
  /** With the sample, if the same file has put one in that slot by then. */
  plays: { slot: number; period: number; sample: string | undefined }[]
}

/** An image takes a slot for each frame. Of an absent entry that cannot be told. */
async function slotsTakenBy(
  name: string,
  around: Surroundings,
  group: Group,
): Promise<number | undefined> {
  if (!/\.(ANI|ANM|MSK|SET)$/.test(name)) return 1
  const resource = around.find(name, group)
  return resource && unlessDamaged(() => frameCountOf(resource))
}

function periodOf({ opcode, operands }: Instruction, isFutureWars: boolean): number | undefined {
  if (opcode !== Op.playOnChannel && !(opcode === Op.play && isFutureWars)) return undefined
  const operand = operands[2] as number
  return isFutureWars ? operand : Math.floor(operand / 10) + 50
}

async function traceOf(resource: Resource, group: Group, around: Surroundings): Promise<Trace> {
  const trace: Trace = { samples: new Map(), plays: [] }
  const held = new Map<number, string>()
  // The slots below the last ones that were freed are taken to be full. NaN is for not known.
  let lowest = 0
  for (const instruction of (await walksIn(resource, around.isFutureWars)).flat()) {
    const { opcode } = instruction
    const [first = 0, second = 0] = instruction.operands as number[]
    const period = periodOf(instruction, around.isFutureWars)
    if (period !== undefined) trace.plays.push({ slot: first, period, sample: held.get(first) })
    if (opcode === Op.freeSlots) {
      for (let slot = first; slot < first + second; slot++) held.delete(slot)
      lowest = first
    }
    if (opcode !== Op.load && opcode !== Op.loadAtSlot) continue
    const name = namedIn(instruction)
    while (lowest < SLOTS && held.has(lowest)) lowest++
    const start = opcode === Op.load ? lowest : first
    const count = await slotsTakenBy(name, around, group)
    for (let slot = start; slot < Math.min(SLOTS, start + (count ?? 0)); slot++) {
      held.set(slot, name)
    }
    if (count === undefined && opcode === Op.load) lowest = NaN
    if (SAMPLE_EXTENSIONS.includes(extensionOf({ name })) && !trace.samples.has(start)) {
      trace.samples.set(start, name)
    }
  }
  return trace
}

/** For each sample, the period of the first command that plays it. One script may load what another plays. */
export const periodsIn = perKey(async (around: Surroundings): Promise<Map<string, number>> => {
  const byGroup = await mapInTurn(around.groups, group =>
    mapInTurn(group.filter(holdsScripts), resource => traceOf(resource, group, around)),
  )
  const all = byGroup.flat()
  const periods = new Map<string, number>()
  const add = (sample: string | undefined, period: number): void => {
    if (sample && !periods.has(sample)) periods.set(sample, period)
  }
  for (const { sample, period } of all.flatMap(trace => trace.plays)) add(sample, period)
  for (const traces of byGroup) {
    for (const trace of traces) {
      const loaders = new Map(
        [...all, ...traces.toReversed(), trace].flatMap(each => [...each.samples]),
      )
      for (const { slot, sample, period } of trace.plays) {
        if (!sample) add(loaders.get(slot), period)
      }
      await yieldToLoop()
    }
  }
  return periods
})
