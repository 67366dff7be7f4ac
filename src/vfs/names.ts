/** Names in a directory: safe, unique, and short enough for the kernel. */

const MAX_BYTES = 255
const LONGEST_EXTENSION = 16

/** A name from an archive, as one harmless path component. */
export function safeName(name: string): string {
  if (name === '' || name === '.' || name === '..') return '_'.repeat(Math.max(name.length, 1))
  return name.replace(/[/\p{Cc}\p{Cs}]/gu, '_')
}

/** Splits off the last extension. A leading dot starts none. */
export function splitExtension(name: string): [stem: string, extension: string] {
  const dot = name.lastIndexOf('.')
  return dot > 0 && name.length - dot <= LONGEST_EXTENSION
    ? [name.slice(0, dot), name.slice(dot)]
    : [name, '']
}

/** Each start of a name that a dot follows. A sibling's name starts with the stem of its raw file's. */
export function stemsOf(name: string): string[] {
  return [...name.matchAll(/(?<!^)\./g)].map(dot => name.slice(0, dot.index))
}

/** Whether a name may have been numbered or shortened, and so need not be what its entry wished for. */
export function mayBeAltered(name: string): boolean {
  return /~\d/.test(name) || Buffer.byteLength(name) > MAX_BYTES - 2 * LONGEST_EXTENSION
}

/** Puts `mark` before the extension, and shortens the stem if the name is then too long. */
export function marked(name: string, mark: string): string {
  if (mark === '' && name.length * 3 <= MAX_BYTES) return name
  const [stem, extension] = splitExtension(name)
  const space = new Uint8Array(MAX_BYTES - Buffer.byteLength(mark + extension))
  return stem.slice(0, new TextEncoder().encodeInto(stem, space).read) + mark + extension
}

/** Gives out the names of one directory. */
export class Names {
  private readonly taken = new Set<string>()
  private readonly clashes = new Map<string, number>()

  constructor(private readonly reserved?: ReadonlyMap<string, unknown>) {}

  /** Gives each wish a name of its own. No `~1` displaces a later wish for that very name. */
  claim(wishes: readonly string[]): string[] {
    const granted = wishes.map(wish => this.take(marked(wish, '')))
    return granted.map((name, index) => name ?? this.takeNumbered(marked(wishes[index]!, '')))
  }

  private take(name: string): string | undefined {
    if (this.taken.has(name) || this.reserved?.has(name)) return undefined
    this.taken.add(name)
    return name
  }

  private takeNumbered(wish: string): string {
    for (;;) {
      const number = (this.clashes.get(wish) ?? 0) + 1
      this.clashes.set(wish, number)
      const name = this.take(marked(wish, `~${number}`))
      if (name !== undefined) return name
    }
  }
}
