/** An entry is missed only if a script loads it: real indexes list parts that no release has. */
import { Absence, unlessDamaged } from '../../../io/errors.js'
import { perKey } from '../../../io/memo.js'
import { addTo } from '../../../io/numbers.js'
import { mapInTurn } from '../../../io/tasks.js'
import { counted } from '../../../io/words.js'
import type { Context, Log, Neighbours } from '../../format.js'
import { diskOf, type Group, INDEX_NAME } from './disks.js'
import { Surroundings } from './surroundings.js'
import { nameOf, usageIn } from './usage.js'
import { readVolumes } from './volume-index.js'

const FIRST_SCRIPT = 'AUTO00.PRC'

/** For each entry that VOL.CNF knows, the parts that it places it in. */
async function placesIn(around: Surroundings): Promise<Map<string, string[]> | undefined> {
  const index = around.file(INDEX_NAME)
  const volumes = index && (await unlessDamaged(() => readVolumes(index.bytes, around.context)))
  if (!volumes) return undefined
  const places = new Map<string, string[]>()
  for (const { name, entries } of volumes) {
    for (const entry of entries) addTo(places, nameOf(entry), nameOf(name))
  }
  return places
}

/** The entries that are missed, by the part that should hold them, or by '' if that is not known. */
async function missedIn(
  groups: readonly Group[],
  around: Surroundings,
): Promise<Map<string, string[]>> {
  const places = await placesIn(around)
  const missed = new Map<string, string[]>()
  const usages = await mapInTurn(groups, group => usageIn(group, around.isFutureWars))
  const lacking = (names: string[]): string[] =>
    [...new Set(names)].filter(name => !around.find(name))
  const loaded = usages.flatMap(usage => [...usage.loaded])
  if (places) {
    for (const name of lacking([FIRST_SCRIPT, ...loaded])) {
      const parts = places.get(name)
      if (parts?.every(part => !around.file(part))) addTo(missed, parts[0]!, name)
    }
  } else if (around.context.isOneOfSet) {
    // Without an index, only the name of the disk says that something should be elsewhere.
    for (const part of lacking(usages.flatMap(usage => [...usage.parts]))) missed.set(part, [])
    if (around.isAlone) {
      for (const name of lacking([FIRST_SCRIPT, ...loaded])) addTo(missed, '', name)
    }
  }
  return missed
}

/** Once for a folder, whichever of its files asks. */
export const audit = perKey(
  async (folder: Neighbours, context: Context, log: Log): Promise<void> => {
    const around = await Surroundings.of(folder.files, context)
    if (around.groups.length === 1) return log.note('none of the parts that it lists is here')
    const groups = [folder.files, ...(await diskOf(folder, context)).parts.values()]
    for (const [part, names] of await missedIn(groups, around)) {
      const cause = part ? `part ${part} is absent` : 'the other disks are absent'
      const partLog = part ? log.about(part) : log
      if (names.length === 0) {
        partLog.fault(new Absence('a script switches to this part, which is absent'))
      }
      const summarised = log.summarised(
        new Absence(`${cause}: ${counted(names.length, 'entry', 'entries')} that the game loads`),
      )
      const entriesLog = part ? summarised.about(part) : summarised
      for (const name of names) entriesLog.about(name).fault(new Absence(cause))
    }
  },
)
