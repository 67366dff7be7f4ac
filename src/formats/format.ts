/**
 * The contract between the tree and the formats. A format recognises files by their content, and
 * describes what they hold as entries and as decoded values. It knows nothing of FUSE, of the
 * cache's workings or of PNG bytes. docs/architecture.md tells how to add one.
 */
import type { RetroError } from '../io/errors.js'
import type { ByteSource } from '../io/source.js'
import type { Store } from '../io/store.js'
import type { MaybePromise } from '../io/tasks.js'
import type { Palette } from '../media/palette.js'
import type { Media } from '../media/values.js'

export interface Attributes {
  /** Permission bits. */
  mode: number
  uid: number
  gid: number
  mtimeMs: number
}

interface BaseEntry {
  /** The name as the archive has it. The tree makes it safe and unique. */
  name: string
  /** The entry's own date, where the archive records one. */
  mtimeMs?: number
  /** Other files that the entry takes something from. It is closed to whoever may not read them. */
  dependsOn?: readonly FileEntry[]
  /** Only the tree sets these. An entry that has none inherits its folder's. */
  attributes?: Attributes
  /** Only the tree sets this, for a name on disk that could not be looked at. */
  failure?: RetroError
}

export interface FileEntry extends BaseEntry {
  type: 'file'
  bytes: ByteSource
  /** Siblings replace the extension (`7.bin`, `7.png`) instead of adding to it. */
  numbered?: boolean
  /** The name of the file's format, where that is another family's. The tree then adds the siblings. */
  holds?: string
  /** Players open the file as it is, so it stays under `--show decoded`. */
  playable?: boolean
  /** Describes the decoded files. It reads headers and nothing more, and throws if they are invalid. */
  siblings?: (log: Log) => Promise<Sibling[]>
}

export interface FolderEntry extends BaseEntry {
  type: 'folder'
  /** The folder may hold anything, so the tree detects what each of its files is. */
  scanChildren?: boolean
  /** How many entries below the folder are held in memory already, which the cache has to count. */
  readonly heldEntries?: number
  list: () => Promise<Entry[]>
}

export interface LinkEntry extends BaseEntry {
  type: 'link'
  target: string
}

export type Entry = FileEntry | FolderEntry | LinkEntry

export interface Sibling extends Pick<BaseEntry, 'dependsOn'> {
  /** Follows the raw file's name, and starts with a dot. Inside a folder of siblings it is the whole name. */
  suffix: string
  /** One decoded file, or a folder of them. */
  content: Media | Sibling[]
}

export interface Log {
  /** Reports a quirk that real releases have. */
  note(message: string): void
  /** Reports damage that is passed over. Trouble with the machine cannot be passed over, and is thrown on. */
  fault(error: unknown): void
  /** The log of an entry within. */
  about(name: string): Log
  /** A log for entries that share one cause, which is printed in place of each. An error makes it a fault. */
  summarised(cause: string | Error): Log
  /** The log of another archive in the same folder. */
  beside(name: string): Log
}

/**
 * The files of one folder. Each of them gets the same object, so it can key shared work. Under
 * `--watch`, a result is made again when a file that it asked for changes, so ask for little.
 */
export interface Neighbours {
  readonly files: readonly FileEntry[]
  matching(pattern: RegExp): FileEntry[]
  /** Finds a file by its name, in any letter case. */
  find(name: string): FileEntry | undefined
}

/** The user's choices on how to decode. */
export interface DecodingOptions {
  /** The code page of texts and names. */
  encoding?: string
  /** Colours for pictures that have none, or the id of an entry that holds them. */
  palette?: Palette | string
  /** The machine whose colours are wanted: one of some format's `machines`. */
  machine?: string
}

export interface Context extends DecodingOptions {
  store: Store
  log: Log
  /** The files of the folder that this file lies in. */
  neighbours: () => Promise<Neighbours>
  /** The folders on what may be the other disks of this one's set. Only names say so: check the content. */
  otherDisks: () => Promise<Neighbours[]>
  /** The folder above this file's own, and that one's subfolder of the given name, where they exist. */
  foldersAbove: (subfolder: string) => Promise<Neighbours[]>
  /** The files of a folder below this file's own. `names` lead there, in any letter case. */
  folderBelow: (names: readonly string[]) => Promise<Neighbours | undefined>
  /** The name of a folder or an archive around this file calls it a disk of a set. */
  isOneOfSet: boolean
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

/** A file that is shown as a directory. */
export interface Archive extends Pick<FolderEntry, 'scanChildren' | 'list' | 'dependsOn'> {
  /** What was found, for people. */
  summary: string
  /** A checksum is tested before any entry's bytes are served. */
  hasChecksums?: boolean
  audit?: Audit
  /** Whether `Context.palette` may hold this id. */
  hasPalette?: (id: string) => Promise<boolean>
}

/** A file that is one picture, sound, video or text. */
export interface Single extends Required<Pick<FileEntry, 'siblings'>>, Pick<FileEntry, 'playable'> {
  summary: string
}

/** One packed file. It is seen through if that is a container, and otherwise left alone. */
export interface Wrapper extends Pick<Archive, 'hasChecksums'> {
  /** The content. If there is an `unpack`, only its start can be read, and its size is a guess. */
  inner: ByteSource
  /** Gives the whole content, where that takes too long to do for a listing of the folder around it. */
  unpack?: () => Promise<ByteSource>
}

export interface FileType {
  /** Tells how sure it is that the file is of this type. Damage thrown here counts as a rejection. */
  probe(candidate: Candidate, context: Context): MaybePromise<ProbeResult>
  /** Throws if the index is broken. It is called again for an archive that has left memory. */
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
  /** Gives `undefined` if their content shows that they are something else. */
  open(folder: Neighbours, context: Context): Promise<Game | undefined>
}

/** The shape of 320 by 200 pixels that fill a screen of 4 to 3. */
export const TALL_PIXELS = [5, 6] as const

export interface Format {
  /** The name that `--format` and `--plain` take. */
  name: string
  /** What a folder of its files is, for people. Containers have none. */
  title?: string
  /** The format holds other people's files, not a game's entries. */
  container?: boolean
  /** The format only wraps another container, so it stays in play when the user names that one. */
  wraps?: boolean
  /** Other families hold its files, so it stays in play when the user names one of them. */
  isHeld?: boolean
  /** The machines that showed its pictures in colours of their own, as `--palette` names them. */
  machines?: readonly string[]
  /** The ids of entries whose colours `--palette` may name. */
  paletteIds?: RegExp
  /** The usual names of archives that need others. Mounting a game's folder checks those. */
  linkedArchives?: RegExp
  /** The folder of a game or archive that holds its screens, where the gallery looks for a cover. */
  screenFolder?: string
  /** The folders whose entries have the number of the room that they belong to, as its screen has. */
  roomFolders?: readonly string[]
  /** Matches "folder/name" of a parser's word list, which a search keeps apart from what the game says. */
  wordLists?: RegExp
  /** The width and height of a pixel on its games' screens, where that is not square. */
  pixelShape?: readonly [number, number]
  files: readonly FileType[]
  game?: GameType
}
