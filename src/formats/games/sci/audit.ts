/** No complete game lists a resource that it lacks, so each loss is a fault. */
import { Absence, type Damage, damaged } from '../../../io/errors.js'
import { addTo } from '../../../io/numbers.js'
import { mapInTurn } from '../../../io/tasks.js'
import { counted } from '../../../io/words.js'
import { numberedName } from '../../common/numbered.js'
import type { Context, FileEntry, Game, Log } from '../../format.js'
import { looksLikeVolume } from './map.js'
import type { Lost, Resources } from './resources.js'
import { folderOfType, Type } from './types.js'
import { MAIN_MAP } from './volumes.js'

export function auditResources(resources: Resources, log: Log): void {
  const byCause = new Map<string, Lost[]>()
  for (const lost of resources.lost) addTo(byCause, lost.cause, lost)
  for (const [cause, group] of byCause) {
    const errorOf = (message: string): Damage =>
      group[0]!.isAbsence ? new Absence(message) : damaged(message)
    const groupLog = log.summarised(errorOf(`${cause}: ${counted(group.length, 'resource')}`))
    for (const { type, number } of group) {
      groupLog
        .about(folderOfType(type))
        .about(numberedName(number))
        .fault(errorOf(`left out: ${cause}`))
    }
  }
  if (!resources.isListed(Type.script, 0)) {
    log.about('script').fault(new Absence('there is no script 0, with which every game starts'))
  }
}

/** Volumes without a map: another disk's game, or the rest of a lost one. */
export async function strayVolumes(
  volumes: readonly FileEntry[],
  context: Context,
): Promise<Game | undefined> {
  if (!(await mapInTurn(volumes, ({ bytes }) => looksLikeVolume(bytes))).includes(true)) {
    return undefined
  }
  return {
    summary: 'a disk of a Sierra SCI game',
    folders: [],
    siblings: new Map(),
    async audit(log) {
      if ((await context.otherDisks()).some(disk => disk.find(MAIN_MAP.name))) return
      log.fault(
        new Absence(
          `${MAIN_MAP.name} is absent, so ${counted(volumes.length, 'volume')} cannot be opened`,
        ),
      )
    },
  }
}
