/** What only a game's logics as a whole can tell. */
import { unlessDamaged } from '../../../io/errors.js'
import { once } from '../../../io/memo.js'
import { littleEndian } from '../../../io/reader.js'
import { readAll } from '../../../io/source.js'
import { mapInTurn } from '../../../io/tasks.js'
import { type Call, chooseActions, readCode } from './code.js'
import type { Container, Loss, Resource } from './container.js'
import type { Kind } from './layout.js'
import { codeIn } from './logic.js'

const LOADERS: Record<string, Kind> = {
  'new.room': 'logic',
  call: 'logic',
  'load.logics': 'logic',
  'load.view': 'view',
  'load.sound': 'sound',
}

export class Program {
  readonly actions = once(async () => chooseActions(await this.codes()))

  constructor(private readonly container: Container) {}

  /** The actions of a logic, in the order of its code. */
  async callsIn(number: number): Promise<Call[]> {
    const found = (await this.container.resources()).logic.get(number)
    const bytes = found && (await this.codeOf(found))
    const instructions = bytes ? readCode(bytes, await this.actions()).instructions : []
    return instructions.filter(instruction => instruction.kind === 'action')
  }

  /** The resources that the code asks for by number. The interpreter itself asks for logic 0. */
  async wanted(): Promise<Record<Kind, Set<number>>> {
    const wanted = {
      logic: new Set([0]),
      picture: new Set<number>(),
      view: new Set<number>(),
      sound: new Set<number>(),
    }
    await mapInTurn([...(await this.container.resources()).logic.keys()], async number => {
      for (const { opcode, values } of await this.callsIn(number)) {
        if (LOADERS[opcode.name]) wanted[LOADERS[opcode.name]!].add(values[0]!)
      }
    })
    return wanted
  }

  private async codeOf(found: Resource | Loss): Promise<Buffer | undefined> {
    return 'bytes' in found
      ? unlessDamaged(async () => codeIn(littleEndian(await readAll(found.bytes))))
      : undefined
  }

  private async codes(): Promise<Buffer[]> {
    const codes = await mapInTurn([...(await this.container.resources()).logic.values()], found =>
      this.codeOf(found),
    )
    return codes.filter(code => code !== undefined)
  }
}
