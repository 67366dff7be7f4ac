/** What can be told about a part file, or the loose files, from the rest of their game. */
import { perKey } from '../../../io/memo.js'
import type { Context, FileEntry } from '../../format.js'
import { type Disk, disksAround, type Group, INDEX_NAME } from './disks.js'
import { extensionOf, type Resource } from './part.js'
import { type Usage, usageIn } from './usage.js'
import { isStealthGroup } from './which-game.js'

const byName = perKey(
  (group: Group) =>
    new Map(group.toReversed().map(resource => [resource.name.toUpperCase(), resource])),
)

const extensionsIn = perKey((group: Group) => new Set(group.map(extensionOf)))

export class Surroundings {
  isFutureWars = true
  /** Its own first, then disk by disk the other part files and the loose files. */
  readonly groups: readonly Group[]

  private constructor(
    readonly own: Group,
    private readonly disks: readonly Disk[],
    readonly context: Context,
  ) {
    const all = disks.flatMap(({ folder, parts }) => [...parts.values(), folder.files])
    this.groups = [own, ...all.filter(group => group !== own)]
  }

  static async of(own: Group, context: Context): Promise<Surroundings> {
    const around = new Surroundings(
      own,
      await disksAround(await context.neighbours(), context),
      context,
    )
    let isStealth = around.file(INDEX_NAME) ? true : undefined
    for (const group of around.groups) isStealth ??= await isStealthGroup(group)
    around.isFutureWars = !isStealth
    return around
  }

  get isDos(): boolean {
    const has = (extension: string): boolean =>
      this.groups.some(group => extensionsIn(group).has(extension))
    const hasPalFile = this.disks.some(({ folder }) => extensionsIn(folder.files).has('PAL'))
    return this.file('BASESON.SND') !== undefined || hasPalFile || has('ADL') || has('HP')
  }

  get isAlone(): boolean {
    return this.disks.length === 1
  }

  /** A file of any of its disks. */
  file(name: string): FileEntry | undefined {
    return this.disks.map(({ folder }) => folder.find(name)).find(Boolean)
  }

  /** The first entry of that name, looking in `preferred` before the others. */
  find(name: string, preferred: Group = this.own): Resource | undefined {
    const group = [this.own, preferred, ...this.groups].find(each => byName(each).has(name))
    return group && byName(group).get(name)
  }

  /** Whether some script of the game has a name in that role. */
  async isUsedAs(role: 'collisions' | 'loaded', name: string): Promise<boolean> {
    for await (const [usage] of this.usages()) if (usage[role].has(name.toUpperCase())) return true
    return false
  }

  /** Read group by group, so that a search can stop early. */
  async *usages(): AsyncGenerator<[Usage, Group]> {
    for (const group of this.groups) yield [await usageIn(group, this.isFutureWars), group]
  }
}
