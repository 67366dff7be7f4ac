/** A game's texts, which depend on each other: listings quote the dictionary and the inventory. */
import { type Decoder, decoderFor } from '../../../io/code-pages.js'
import { unlessDamaged } from '../../../io/errors.js'
import { once, weakly } from '../../../io/memo.js'
import { addTo } from '../../../io/numbers.js'
import { holdsText } from '../../../io/reader.js'
import { readAll, readStart } from '../../../io/source.js'
import type { Scratch, Store } from '../../../io/store.js'
import { tracer } from '../../../io/trace.js'
import { messageLine, textSibling } from '../../common/text-siblings.js'
import type { Context, FileEntry, Game, Log, Neighbours, Sibling } from '../../format.js'
import { AGDS_KEY, NO_KEY, SIERRA_KEY } from './cipher.js'
import { type Code, readCode } from './code.js'
import type { Container, Resource } from './container.js'
import { readInventory } from './inventory.js'
import { type Glossary, listingLines } from './listing.js'
import { readLogic } from './logic.js'
import type { Program } from './program.js'
import { sourceLines } from './source.js'
import { type Structure, structureOf } from './structure.js'
import { readWords, SPECIAL_WORDS } from './words.js'

const trace = tracer('agi')

/** What AGDS leaves in place of the dictionary and the inventory. */
const AGDS_STUB = '*****'
/** Their offsets are 16 bits wide, so real ones are far smaller. */
const MAX_FILE_BYTES = 256 * 1024
const LOGICS_TO_POLL = 4
const MEMORY_PER_BYTE = 80

interface Parsed {
  code: Code
  structure: Structure | undefined
  messages: Map<number, string>
}

/** `undefined` if it is absent or a stub. */
async function contentOf(file: FileEntry | undefined): Promise<Buffer | undefined> {
  const bytes = file && (await readStart(file.bytes, MAX_FILE_BYTES))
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
  private readonly store: Store
  private readonly names = weakly(() => this.readNames())
  private lastParsed: Scratch<Parsed> | undefined

  constructor(
    container: Container,
    private readonly program: Program,
    folder: Neighbours,
    { encoding, store }: Context,
  ) {
    this.store = store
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

  async logicSiblings(resource: Resource, log: Log): Promise<Sibling[]> {
    const dependsOn = [this.dictionary, this.inventory].filter(file => file !== undefined)
    const parsed = this.parsedLogic(resource)
    const withNames = (
      suffix: string,
      lines: (logic: Parsed, glossary: Glossary) => Iterable<string>,
    ): Sibling => ({
      ...textSibling(suffix, async () => {
        const logic = await parsed.get()
        return lines(logic, { ...(await this.names()), messages: logic.messages })
      }),
      dependsOn,
    })
    // A broken header is thus one fault of the raw file, not one of each text.
    const hasSource = (await parsed.get()).structure !== undefined
    if (!hasSource) log.note('its code is irregular, so it has a listing and no source')
    return [
      textSibling('.txt', async () =>
        [...(await parsed.get()).messages].map(([number, text]) => messageLine(number, text)),
      ),
      withNames('.asm', ({ code }, glossary) => listingLines(code, glossary)),
      ...(hasSource
        ? [
            withNames('.lgc', ({ structure, code }, glossary) =>
              sourceLines(structure!, code.end, glossary),
            ),
          ]
        : []),
    ]
  }

  /**
   * A logic's three texts are written one after the other, so only the last logic is kept. Keeping
   * more lets them reach V8's old generation, which doubles the number of full collections.
   */
  private parsedLogic(resource: Resource): Scratch<Parsed> {
    const parsed = this.store.scratch(resource.bytes.size * MEMORY_PER_BYTE, () => {
      this.lastParsed?.evict()
      this.lastParsed = parsed
      return this.parse(resource)
    })
    return parsed
  }

  private async parse(resource: Resource): Promise<Parsed> {
    trace('parsing logic %d', resource.location.number)
    const { key, decode } = await this.dialect()
    const logic = readLogic(await readAll(resource.bytes), resource.isLzw ? NO_KEY : key)
    const code = readCode(logic.code, await this.program.actions())
    const messages = new Map([...logic.messages].map(([number, text]) => [number, decode(text)]))
    return { code, structure: structureOf(code), messages }
  }

  private async words(): Promise<[number, string][]> {
    const bytes = await contentOf(this.dictionary)
    const { decode } = await this.dialect()
    return bytes ? readWords(bytes).map(({ group, text }) => [group, decode(text)]) : []
  }

  private async items(): Promise<{ name: string; room: number }[]> {
    const bytes = await contentOf(this.inventory)
    const { decode } = await this.dialect()
    return bytes ? readInventory(bytes).map(({ name, room }) => ({ name: decode(name), room })) : []
  }

  /** A group goes by its first word. If a file is broken, its numbers stay numbers. */
  private async readNames(): Promise<Omit<Glossary, 'messages'>> {
    const words = (await unlessDamaged(() => this.words())) ?? []
    const items = (await unlessDamaged(() => this.items())) ?? []
    const groups = new Map<string, number[]>()
    for (const [group, word] of words) addTo(groups, word, group)
    const sole = words.filter(([group, word]) => groups.get(word)!.every(each => each === group))
    return {
      words: new Map([...words.toReversed(), ...SPECIAL_WORDS]),
      soleWords: new Map(sole.toReversed()),
      items: items.map(item => item.name),
    }
  }
}
