/** Sound games have stale entries too, so a lost resource is a fault only if the code asks for it. */
import { Absence, damaged, type RetroError } from '../../../io/errors.js'
import { addTo } from '../../../io/numbers.js'
import { mapInTurn } from '../../../io/tasks.js'
import { counted } from '../../../io/words.js'
import { numberedName } from '../../common/numbered.js'
import type { Context, FileEntry, Game, Log } from '../../format.js'
import { absence, type Container, type Loss } from './container.js'
import { type Kind, KINDS, layoutsIn } from './layout.js'
import type { Program } from './program.js'
import { resourceEnd, SHORT_HEADER } from './volumes.js'

interface Lost {
  kind: Kind
  number: number
  loss: Loss
}

async function lossesIn(container: Container): Promise<Lost[]> {
  const resources = await container.resources()
  return KINDS.flatMap(kind =>
    [...resources[kind]].flatMap(([number, found]) =>
      'bytes' in found ? [] : { kind, number, loss: found },
    ),
  )
}

export async function audit(container: Container, program: Program, log: Log): Promise<void> {
  const { version, directories } = container.layout
  const lost = await lossesIn(container)
  const untabled = version === 2 ? KINDS.filter((_, index) => !directories[index]) : []
  if (lost.length + untabled.length === 0) return
  const wanted = await program.wanted()
  for (const kind of untabled) {
    const loss = absence(`the directory of its ${kind}s is absent`)
    for (const number of wanted[kind]) lost.push({ kind, number, loss })
  }

  const byCause = new Map<string, Lost[]>()
  for (const each of lost) addTo(byCause, each.loss.shared, each)
  for (const [shared, group] of byCause) {
    const isWanted = ({ kind, number }: Lost): boolean => wanted[kind].has(number)
    const error = (cause: string): RetroError =>
      group[0]!.loss.isAbsence ? new Absence(cause) : damaged(cause)
    const summary = `${shared}: ${counted(group.length, 'resource')}`
    const groupLog = log.summarised(
      group.some(isWanted) ? error(summary) : `${summary} that no logic asks for`,
    )
    for (const each of group) {
      const entryLog = groupLog.about(each.kind).about(numberedName(each.number))
      const cause = `left out: ${each.loss.cause}`
      if (isWanted(each)) entryLog.fault(error(cause))
      else entryLog.note(cause)
    }
  }
}

/** Volumes without a directory: another disk's game, or the rest of a lost one. */
export async function strayVolumes(
  volumes: readonly FileEntry[],
  context: Context,
): Promise<Game | undefined> {
  const ends = await mapInTurn(volumes, ({ bytes }) => resourceEnd(bytes, 0, SHORT_HEADER))
  if (ends.every(end => end === undefined)) return undefined
  return {
    summary: 'a disk of a Sierra AGI game',
    folders: [],
    siblings: new Map(),
    async audit(log) {
      if ((await context.otherDisks()).some(disk => layoutsIn(disk).length > 0)) return
      log.fault(
        new Absence(
          `the directory is absent, so ${counted(volumes.length, 'volume')} cannot be opened`,
        ),
      )
    },
  }
}
