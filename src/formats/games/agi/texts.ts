/** A game's texts, which depend on each other: listings quote the dictionary and the inventory. */
import { type Decoder, decoderFor } from '../../../io/code-pages.js'
import { unlessDamaged } from '../../../io/errors.js'
import { holdsText } from '../../../io/reader.js'
import { readAll, readStart } from '../../../io/source.js'
import { once } from '../../../io/tasks.js'
import { messageLine, textSibling } from '../../common/text-siblings.js'
import type { Context, FileEntry, Game, Neighbours, Sibling } from '../../format.js'
import { AGDS_KEY, NO_KEY, SIERRA_KEY } from './cipher.js'
import { readCode } from './code.js'
import type { Container, Resource } from './container.js'
import { readInventory } from './inventory.js'
import { type Glossary, listingLines } from './listing.js'
import { readLogic } from './logic.js'
import type { Program } from './program.js'
import { readWords } from './words.js'

/** What AGDS leaves in place of the dictionary and the inventory. */
const AGDS_STUB = '*****'
/** Their offsets are 16 bits wide, so real ones are far smaller. */
const MOST_FILE_BYTES = 256 * 1024
const LOGICS_TO_POLL = 4
const SPECIAL_WORDS: [number, string][] = [
  [1, 'anyword'],
  [9999, 'rol'],
]

/** `undefined` if it is absent or a stub. */
async function contentOf(file: FileEntry | undefined): Promise<Buffer | undefined> {
  const bytes = file && (await readStart(file.bytes, MOST_FILE_BYTES))
  return bytes?.length && !holdsText(bytes, AGDS_STUB) ? bytes : undefined
}

async function usesAgds(container: Container, inventory: FileEntry | undefined): Promise<boolean> {
  if (inventory && holdsText(await readStart(inventory.bytes, AGDS_STUB.length), AGDS_STUB)) {
    return true
  }
  for (const resource of [...(await container.resources()).logic.values()].slice(
    0,
    LOGICS_TO_POLL,
  )) {
    if (!('bytes' in resource)) continue
    const logic = await unlessDamaged(async () =>
      readLogic(await readAll(resource.bytes), SIERRA_KEY),
    )
    if (logic?.key === AGDS_KEY) return true
  }
  return false
}

export class Texts {
  readonly dialect: () => Promise<{ key: string; decode: Decoder }>
  private readonly dictionary: FileEntry | undefined
  private readonly inventory: FileEntry | undefined
  private readonly names = once(() => this.readNames())

  constructor(
    container: Container,
    private readonly program: Program,
    folder: Neighbours,
    { encoding }: Context,
  ) {
    const folders = [folder, ...[...container.borrowed.values()].map(lender => lender.folder)]
    const find = (name: string): FileEntry | undefined =>
      folders.map(each => each.find(name)).find(Boolean)
    this.dictionary = find('words.tok')
    this.inventory = find('object')
    this.dialect = once(async () =>
      (await unlessDamaged(() => usesAgds(container, this.inventory)))
        ? { key: AGDS_KEY, decode: decoderFor(encoding, 'cp866') }
        : { key: SIERRA_KEY, decode: decoderFor(encoding, 'cp437') },
    )
  }

  fileSiblings(): Game['siblings'] {
    const siblings: Game['siblings'] = new Map()
    const add = (file: FileEntry | undefined, lines: () => Promise<string[]>): void => {
      if (file) {
        siblings.set(file, async () =>
          (await contentOf(file)) ? [textSibling('.txt', lines)] : [],
        )
      }
    }
    add(this.dictionary, async () =>
      (await this.words()).map(([group, word]) => messageLine(group, word)),
    )
    add(this.inventory, async () =>
      (await this.items()).map(
        ({ name, room }, number) => `${messageLine(number, name)}\troom ${room}`,
      ),
    )
    return siblings
  }

  async logicSiblings(resource: Resource): Promise<Sibling[]> {
    // A broken header is one fault of the raw file, not one of each text.
    await this.logic(resource)
    return [
      textSibling('.txt', async () =>
        [...(await this.logic(resource)).messages].map(([number, text]) =>
          messageLine(number, text),
        ),
      ),
      {
        ...textSibling('.asm', async () => {
          const { code, messages } = await this.logic(resource)
          return listingLines(readCode(code, await this.program.actions()), {
            ...(await this.names()),
            messages,
          })
        }),
        borrows: [this.dictionary, this.inventory].filter(file => file !== undefined),
      },
    ]
  }

  private async logic({
    bytes,
    isLzw,
  }: Resource): Promise<{ code: Buffer; messages: Map<number, string> }> {
    const { key, decode } = await this.dialect()
    const { code, messages } = readLogic(await readAll(bytes), isLzw ? NO_KEY : key)
    return {
      code,
      messages: new Map([...messages].map(([number, text]) => [number, decode(text)])),
    }
  }

  private async words(): Promise<[number, string][]> {
    const [bytes, { decode }] = [await contentOf(this.dictionary), await this.dialect()]
    return bytes ? readWords(bytes).map(({ group, text }) => [group, decode(text)]) : []
  }

  private async items(): Promise<{ name: string; room: number }[]> {
    const [bytes, { decode }] = [await contentOf(this.inventory), await this.dialect()]
    return bytes ? readInventory(bytes).map(({ name, room }) => ({ name: decode(name), room })) : []
  }

  /** A group goes by its first word. If a file is broken, its numbers stay numbers. */
  private async readNames(): Promise<Omit<Glossary, 'messages'>> {
    const words = (await unlessDamaged(() => this.words())) ?? []
    const items = (await unlessDamaged(() => this.items())) ?? []
    return {
      words: new Map([...words.toReversed(), ...SPECIAL_WORDS]),
      items: items.map(item => item.name),
    }
  }
}
