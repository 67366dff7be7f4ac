/** What can be told about a part file, or the loose files, from the rest of their folder. */
import { unlessDamaged } from '../../../io/errors.js'
import { readStart } from '../../../io/source.js'
import { mapInTurn, once, perKey } from '../../../io/tasks.js'
import { type Context, HEAD_BYTES, type Neighbours } from '../../format.js'
import { extensionOf, objectionToPart, type Resource, resourcesOf } from './part.js'
import { type Usage, usageIn } from './usage.js'
import { INDEX_NAME } from './volume-index.js'

export type Group = readonly Resource[]

export const partsIn = perKey(async (folder: Neighbours, context: Context): Promise<Group[]> => {
  const parts = await mapInTurn(folder.files, file =>
    unlessDamaged(async () =>
      objectionToPart(await readStart(file.bytes, HEAD_BYTES))
        ? undefined
        : resourcesOf(file, context),
    ),
  )
  return parts.filter(part => part !== undefined)
})

const byName = perKey(
  (group: Group) =>
    new Map(group.toReversed().map(resource => [resource.name.toUpperCase(), resource])),
)

const extensionsIn = perKey((group: Group) => new Set(group.map(extensionOf)))

export class Surroundings {
  /** Its own first, then the other part files, then the loose files. */
  readonly groups = once(async (): Promise<Group[]> => {
    const all = [...(await partsIn(this.folder, this.context)), this.folder.files]
    return [this.own, ...all.filter(group => group !== this.own)]
  })

  constructor(
    readonly own: Group,
    private readonly folder: Neighbours,
    readonly context: Context,
  ) {}

  /** Only Operation Stealth has an index and sets. */
  get isFutureWars(): boolean {
    return !this.folder.find(INDEX_NAME) && !extensionsIn(this.own).has('SET')
  }

  async isDos(): Promise<boolean> {
    if (this.folder.find('BASESON.SND') || extensionsIn(this.folder.files).has('PAL')) return true
    return (await this.groups()).some(
      group => extensionsIn(group).has('ADL') || extensionsIn(group).has('HP'),
    )
  }

  /** The first entry of that name, looking in `preferred` before the others. */
  async find(name: string, preferred: Group = this.own): Promise<Resource | undefined> {
    const group = [this.own, preferred, ...(await this.groups())].find(each =>
      byName(each).has(name),
    )
    return group && byName(group).get(name)
  }

  /** Read group by group, so that a search can stop early. */
  async *usages(): AsyncGenerator<[Usage, Group]> {
    for (const group of await this.groups()) yield [await usageIn(group), group]
  }
}
