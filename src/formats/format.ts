/** The contract between the tree and the formats. */
import type { ByteSource } from '../io/source.js'
import type { Store } from '../io/store.js'
import type { Palette } from '../media/palette.js'
import type { Media } from '../media/values.js'

export interface Attributes {
  /** Permission bits. */
  mode: number
  uid: number
  gid: number
  mtimeMs: number
}

interface Named {
  /** As the archive has it. The tree makes it safe and unique. */
  name: string
  /** Only the tree sets these. Whatever has none inherits them. */
  attributes?: Attributes
  /** Set for what lies on disk. It differs for whatever takes its place. */
  origin?: string
  /** Its own date, where the archive records one. */
  mtimeMs?: number
  /** Other files that it takes something from. It is closed to whoever may not read them. */
  dependsOn?: readonly FileEntry[]
}

export interface FileEntry extends Named {
  type: 'file'
  bytes: ByteSource
  /** Siblings replace the extension (`7.bin`, `7.png`) instead of adding to it. */
  numbered?: boolean
  /** The name of the format that it is in, where that is another family's. The tree then adds the siblings. */
  holds?: string
  /** Players open it as it is, so it stays under `--show decoded`. */
  playable?: boolean
  /** Reads headers and nothing more. Throws if they are invalid. */
  siblings?: (log: Log) => Promise<Sibling[]>
}

export interface FolderEntry extends Named {
  type: 'folder'
  /** It may hold anything, so its files are recognised one by one. */
  scanChildren?: boolean
  /** It may leave out the names that are not `wanted`, where that saves work. */
  list: (wanted?: (name: string) => boolean) => Promise<Entry[]>
}

export interface LinkEntry extends Named {
  type: 'link'
  target: string
}

export type Entry = FileEntry | FolderEntry | LinkEntry

export interface Sibling extends Pick<Named, 'dependsOn'> {
  /** Follows the raw file's name. Inside a folder of siblings it is the whole name. */
  suffix: string
  /** One decoded file, or a folder of them. */
  content: Media | Sibling[]
}

export interface Log {
  /** A quirk that real releases have. */
  note(message: string): void
  /** Damage that was passed over. */
  fault(error: unknown): void
  /** The log of something within. */
  about(name: string): Log
  /** For entries that share one cause, which people are told in place of each. An error is a fault. */
  summarised(cause: string | Error): Log
  /** The log of another archive in the same folder. */
  beside(name: string): Log
}

/** The files of one folder. It is the same object for each of them, so it can key shared work. */
export interface Neighbours {
  /** A mount that follows its source renews whatever has asked for a file that changes, so ask for no more than is needed. */
  files: readonly FileEntry[]
  matching(pattern: RegExp): FileEntry[]
  /** Letter case does not matter. */
  find(name: string): FileEntry | undefined
}

export interface Context {
  store: Store
  log: Log
  neighbours: () => Promise<Neighbours>
  /** The folders on what may be the other disks of this one's set. Only names say so: check the content. */
  otherDisks: () => Promise<Neighbours[]>
  /** The folder above its own, and that one's subfolder of this name, where they exist. */
  foldersAbove: (subfolder: string) => Promise<Neighbours[]>
  /** Its own name, or one around it, calls it a disk of a set. */
  isOneOfSet: boolean
  /** How many archives lie around it. */
  nesting: number
  /** The user's code page. */
  encoding?: string
  /** The user's colours for pictures that have none, or the id of an entry that holds them. */
  palette?: Palette | string
  /** The machine whose colours the user wants: one of some format's `machines`. */
  machine?: string
}

export const HEAD_BYTES = 2048

export interface Candidate {
  file: FileEntry
  /** The first `HEAD_BYTES`, or all of a smaller file. */
  head: Buffer
  /** The user named this format, so tests of mere likelihood are waived. */
  forced: boolean
  /** The user named this very file. */
  isSource?: boolean
}

export const Score = { none: 0, last: 1, structure: 40, shortMagic: 60, magic: 100 } as const

export interface ProbeResult {
  score: number
  /** Why the score is `none`. */
  reason?: string
}

export function reject(reason: string): ProbeResult {
  return { score: Score.none, reason }
}

/** Logs what a game lacks. `folder` is the log of the folder that its files lie in. */
export type Audit = (folder: Log) => Promise<void>

export interface Archive extends Pick<FolderEntry, 'scanChildren' | 'list' | 'dependsOn'> {
  audit?: Audit
  /** What was found, for people. */
  summary: string
  /** Whether `Context.palette` may hold this id. */
  hasPalette?: (id: string) => Promise<boolean>
}

/** One picture, sound, video or text. */
export interface Single extends Required<Pick<FileEntry, 'siblings'>>, Pick<FileEntry, 'playable'> {
  summary: string
}

/** One packed file. It is seen through if that is a container, and otherwise left alone. */
export interface Wrapper {
  inner: ByteSource
}

export interface FileType {
  /** Damage thrown here counts as a rejection. */
  probe(candidate: Candidate, context: Context): ProbeResult | Promise<ProbeResult>
  /** Throws if the index is broken. */
  open(file: FileEntry, context: Context): Promise<Archive | Single | Wrapper>
}

/** What a game of several files adds to its folder. */
export interface Game {
  summary: string
  folders: FolderEntry[]
  siblings: Map<FileEntry, Single['siblings']>
  audit?: Audit
}

export interface GameType {
  /** The files that would make up the game, going by names. Any of them as the source mounts it. */
  members(folder: Neighbours): FileEntry[]
  /** `undefined` if their content shows that they are something else. */
  open(folder: Neighbours, context: Context): Promise<Game | undefined>
}

/** Of 320 by 200 pixels that fill a screen of 4 to 3. */
export const TALL_PIXELS = [5, 6] as const

export interface Format {
  /** For `--format`. */
  name: string
  /** What a folder of its files is, for people. Containers have none. */
  title?: string
  /** It holds other people's files, not a game's entries. */
  container?: boolean
  /** Other families hold its files, so it stays in play when the user names one of them. */
  isHeld?: boolean
  /** The machines that showed its pictures in colours of their own, as `--palette` names them. */
  machines?: readonly string[]
  /** The width and height of a pixel on its games' screens, where that is not square. */
  pixelShape?: readonly [number, number]
  /** It only wraps another container, so it stays in play when the user names that one. */
  wraps?: boolean
  files: readonly FileType[]
  game?: GameType
}
