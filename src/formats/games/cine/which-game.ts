/** Nothing marks a part as Future Wars' or Operation Stealth's, so the signs are tried from the surest on. */
import { perKey } from '../../../io/memo.js'
import type { Group } from './disks.js'
import { extensionOf } from './part.js'
import { type Instruction, walksIn } from './scripts.js'

const FUTURE_WARS_PART = /^(PART\d+B?|BASESON\.SND)$/i
const STEALTH_PART =
  /^(PROCS\w*|PROCEGOU|PROCLABY|RSC\d+|SONS\d\w*|SD(\d|S)\w*|SAMPLES\w*|SINTRO\d*|EGOUBASE|LABYBASE)$/i

/** Future Wars skips such a byte, and what follows it would seldom make sense throughout. */
function needsStealth(instructions: readonly Instruction[]): boolean {
  return (
    instructions.some(each => each.command?.isStealthOnly) &&
    instructions.every(each => each.command)
  )
}

/** `undefined` if it shows no sign of either. */
export const isStealthGroup = perKey(async (group: Group): Promise<boolean | undefined> => {
  const name = group[0]?.part?.name ?? ''
  if (STEALTH_PART.test(name) || group.some(resource => extensionOf(resource) === 'SET')) {
    return true
  }
  if (FUTURE_WARS_PART.test(name)) return false
  for (const resource of group) if ((await walksIn(resource, false)).some(needsStealth)) return true
  return undefined
})
