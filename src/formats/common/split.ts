/** An archive that was cut into equal parts: `game.7z.001`, `game.7z.002`. The first stands for all. */
import { Absence, isDamage, unlessDamaged } from '../../io/errors.js'
import { decimal, largest, times } from '../../io/numbers.js'
import { concat, unreadable } from '../../io/source.js'
import {
  type Archive,
  type Context,
  type FileEntry,
  type FileType,
  type ProbeResult,
  reject,
  Score,
} from '../format.js'

const NUMBER = /\.(\d{3})$/

const numberOf = ({ name }: FileEntry): number => Number(NUMBER.exec(name)?.[1])
const stemOf = ({ name }: FileEntry): string => name.replace(NUMBER, '')

export function absentPart(name: string): Absence {
  return new Absence(`its part ${name} is absent`)
}

function absentNumber(file: FileEntry, number: number): Absence {
  return absentPart(`${stemOf(file)}.${decimal(number, 3)}`)
}

/** The parts that lie beside `file`, by their numbers. */
async function partsBeside(file: FileEntry, context: Context): Promise<Map<number, FileEntry>> {
  const stem = stemOf(file).toLowerCase()
  const parts = (await context.neighbours())
    .matching(NUMBER)
    .filter(each => stemOf(each).toLowerCase() === stem)
  return new Map([...parts, file].map(part => [numberOf(part), part]))
}

/** An absent part in the middle costs only the members that lie in it. */
async function openParts(type: FileType, first: FileEntry, context: Context): Promise<Archive> {
  const parts = await partsBeside(first, context)
  const count = largest([...parts.keys()])
  const sources = times(count, index => {
    const absence = absentNumber(first, index + 1)
    if (!parts.has(index + 1)) context.log.fault(absence)
    return parts.get(index + 1)?.bytes ?? unreadable(first.bytes.size, absence)
  })
  try {
    const archive = (await type.open({ ...first, bytes: concat(sources) }, context)) as Archive
    return { ...archive, dependsOn: [...parts.values()] }
  } catch (error) {
    // The index is in the last part, which is shorter than the others.
    const lacksEnd =
      isDamage(error) &&
      /cut short/.test(error.message) &&
      sources.at(-1)!.size === first.bytes.size
    throw lacksEnd ? absentNumber(first, count + 1) : error
  }
}

/** Installers also number whole archives, `DISK.001` and `DISK.002`, so such a file is first tried alone. */
async function openAloneOrInParts(
  type: FileType,
  first: FileEntry,
  context: Context,
): ReturnType<FileType['open']> {
  const whole = await unlessDamaged(() => type.open(first, context))
  return whole ?? openParts(type, first, context)
}

/** The same type of archive, also in parts. A later part stays a plain file, and is a fault only without the first. */
export function alsoInParts(extension: string, type: FileType): FileType {
  const hasExtension = (file: FileEntry): boolean =>
    stemOf(file).toLowerCase().endsWith(`.${extension}`)
  const isLaterPart = (file: FileEntry): boolean => numberOf(file) > 1 && hasExtension(file)
  async function probeLaterPart(file: FileEntry, context: Context): Promise<ProbeResult> {
    const hasFirst = (await partsBeside(file, context)).has(1)
    return hasFirst
      ? reject('it is a later part of an archive; open the first')
      : { score: Score.last }
  }
  return {
    probe: (candidate, context) =>
      isLaterPart(candidate.file)
        ? probeLaterPart(candidate.file, context)
        : type.probe(candidate, context),
    async open(file, context) {
      if (isLaterPart(file)) throw absentNumber(file, 1)
      if (numberOf(file) !== 1) return type.open(file, context)
      return hasExtension(file)
        ? openParts(type, file, context)
        : openAloneOrInParts(type, file, context)
    },
  }
}
