/**
 * Members are unpacked in batches, and a batch is kept as one piece. A solid block is thus decoded
 * once, in whatever order its members are read.
 */
import { damageIn, runSevenZip } from '../../../compression/seven-zip/run.js'
import { damaged, type RetroError } from '../../../io/errors.js'
import { checkLimit, limits } from '../../../io/limits.js'
import { addTo, startsOf, sum } from '../../../io/numbers.js'
import type { ByteSource } from '../../../io/source.js'
import { checkStrongRatio, unpacked } from '../../common/unpacked.js'
import type { Context } from '../../format.js'
import type { Member } from './listing.js'

/** Starting 7-Zip costs about as much as unpacking a megabyte, and it reads the whole index again. */
const BATCH_BYTES = 32 * 2 ** 20
const ZEROS = Buffer.alloc(64 * 1024)

export interface Origin {
  volumes: readonly ByteSource[]
  type: string
  members: readonly Member[]
}

function splitUp(members: readonly Member[]): Member[][] {
  const batches: Member[][] = []
  let size = 0
  for (const member of members) {
    size += member.size
    if (batches.length === 0 || size > (member.isSolid ? limits.spooledBytes.max : BATCH_BYTES)) {
      batches.push([])
      size = member.size
    }
    batches.at(-1)!.push(member)
  }
  return batches
}

/** What 7-Zip prints in another's place, or reads otherwise in a list, matches any character. */
function patternFor({ path }: Member): string {
  const text = Buffer.from(path, 'latin1').toString()
  return text.replace(/[_"\s]/gu, '?').replace(/\uFFFD+/g, '*')
}

function* zeros(count: number): Generator<Buffer> {
  for (; count > 0; count -= ZEROS.length) yield ZEROS.subarray(0, count)
}

class Batch {
  private readonly starts: Map<Member, number>
  private readonly size: number
  private readonly bytes: ByteSource
  /** The outcome of the last run that came to its end. Null stands for a member that came out whole. */
  private damage = new Map<Member, RetroError | null>()

  constructor(
    private readonly origin: Origin,
    private readonly members: readonly Member[],
    context: Context,
  ) {
    const starts = startsOf(members.map(member => member.size))
    this.starts = new Map(members.map((member, index) => [member, starts[index]!]))
    this.size = starts.at(-1)!
    this.bytes = unpacked(context.store, this.size, () => this.unpack())
  }

  bytesOf(member: Member): ByteSource {
    return {
      size: member.size,
      readInto: async (target, offset) => {
        await this.bytes.readInto(target, this.starts.get(member)! + offset)
        const damage = this.damage.get(member)
        if (damage !== null) throw damage ?? damaged('the archive is broken before it')
      },
    }
  }

  /** The member that each announced path stands for. Several may have the same one. */
  private announcer(): (path: string) => Member | undefined {
    const byPath = new Map<string, Member[]>()
    for (const member of this.origin.members.toReversed()) addTo(byPath, member.path, member)
    return path => {
      const member = byPath.get(path)?.pop()
      return member && this.starts.has(member) ? member : undefined
    }
  }

  /** Each member gets exactly its declared room, so that damage to one shifts no other. */
  private async *unpack(): AsyncGenerator<Buffer> {
    const { volumes, type, members: all } = this.origin
    checkLimit('spooledBytes', this.size)
    checkStrongRatio(sum(volumes.map(volume => volume.size)), this.size)
    const isAll = all.every(member => member.size === 0 || this.starts.has(member))
    const patterns = isAll ? undefined : this.members.map(patternFor)
    const words = ['e', '-so', '-bb1', `-t${type}`]
    const announced = this.announcer()
    const outcomes: typeof this.damage = new Map()
    let current: Member | undefined
    let position = 0
    let end = 0
    for await (const event of runSevenZip({
      volumes,
      words,
      patterns,
    })) {
      if (typeof event !== 'string') {
        if (!current) continue
        const part = event.subarray(0, end - position)
        position += part.length
        if (part.length < event.length) throw damaged('a member holds more bytes than it declares')
        if (position === end) outcomes.set(current, null)
        yield part
      } else if (event.startsWith('- ')) {
        current = announced(event.slice(2))
        if (current && this.starts.get(current)! < position) current = undefined
        if (!current) continue
        const start = this.starts.get(current)!
        yield* zeros(start - position)
        position = start
        end = start + current.size
        outcomes.set(current, damaged(`it does not hold the ${current.size} bytes declared`))
      } else {
        const damage = damageIn(event)
        if (damage && current) outcomes.set(current, damage)
      }
    }
    this.damage = outcomes
    yield* zeros(this.size - position)
  }
}

export function hasOwnBytes({ size, target, sameAs, objection, isCut }: Member): boolean {
  return size > 0 && !target && !sameAs && !objection && !isCut
}

/** The bytes of each member that has any. */
export function contentsOf(origin: Origin, context: Context): Map<Member, ByteSource> {
  const contents = new Map<Member, ByteSource>()
  for (const members of splitUp(origin.members.filter(hasOwnBytes))) {
    const batch = new Batch(origin, members, context)
    for (const member of members) contents.set(member, batch.bytesOf(member))
  }
  return contents
}
