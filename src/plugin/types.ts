/** The types of the public contract. */

/** A plug-in's default export is one of these, or a list of them. */
export interface Format {
  /** The version of this contract that the format is written to. */
  apiVersion: 1
  /** The name that `--format` and `--plain` take: lower-case letters, digits and hyphens. */
  name: string
  /** What one of its files is, for people, such as "a Doom WAD". */
  title: string
  /** Tells whether a file is in this format. `head` is its first 2,048 bytes, or all of a smaller file. */
  probe(file: File, head: Buffer): Probe | Promise<Probe>
  /**
   * Tells what a file holds: entries if it is an archive, or else its decoded forms. An empty list
   * leaves it a plain file. It is called for listings, and again for a file that has left memory,
   * so it should read only indexes and headers, and give the same answer each time.
   */
  open(file: File, host: Host): Entry[] | Decoded[] | Promise<Entry[] | Decoded[]>
}

export interface Probe {
  /** 0 refuses the file, 40 suits a plausible structure, and 100 a long magic number. The highest score wins. */
  score: number
  /** Why the file is refused. `--format` shows it. */
  reason?: string
}

/** Bytes that are read by range. */
export interface Bytes {
  readonly size: number
  /** Gives exactly `length` bytes, or throws. */
  read(offset: number, length: number): Promise<Buffer>
}

export interface File extends Bytes {
  /** Its name, without the folder. */
  readonly name: string
}

/** What mount-retro does for a format while one file is open. */
export interface Host {
  /** Bytes that `unpack` makes when they are first read. They are cached, and made again once evicted. */
  unpacked(size: number, unpack: () => Uint8Array | Promise<Uint8Array>): Bytes
  /** Finds a file of the same folder, in any letter case. It may be called only until `open` has ended. */
  neighbour(name: string): Promise<File | undefined>
  /** Decodes a name or a text by `--encoding`, or else as CP437. */
  text(bytes: Uint8Array): string
  /** Reports a quirk of the file, or a variant that is not read. It is a note, and no damage. */
  warn(message: string): void
}

export type Entry = FileEntry | FolderEntry

export interface FileEntry {
  /** mount-retro makes it safe and unique. A slash makes no folder. */
  name: string
  /** Without one, the entry has the archive's date. */
  date?: Date
  bytes: Bytes | Uint8Array
  /** Describes the entry's decoded forms. It is called for listings, so it should read only headers. */
  siblings?(): Decoded[] | Promise<Decoded[]>
  /**
   * Whether an entry without `siblings` is offered to all formats, so that an archive in it opens.
   * A listing then reads its start. It is true by default, except for bytes from `host.unpacked`.
   */
  recognise?: boolean
}

export interface FolderEntry {
  name: string
  date?: Date
  children: Entry[]
}

/** A sibling: an image is written as PNG, an animation as GIF, a sound as WAV and a text as UTF-8. */
export type Decoded = {
  /** What follows the raw file's name, such as ".png". It starts with a dot, and does not end in .html, .js or .css. */
  suffix: string
} & (
  | { image: Image }
  | { animation: Frame[] }
  | { sound: Sound }
  | { text: () => string | Promise<string> }
)

export interface Image {
  width: number
  height: number
  /** It must be true if `draw` gives `alpha`, since the PNG's size is told before it is drawn. */
  transparent?: boolean
  /** Is called when the file is read. */
  draw(): Raster | Promise<Raster>
}

export interface Raster {
  /** One palette index for each pixel, row by row from the top left. */
  pixels: Uint8Array
  /** Red, green and blue from 0 to 255, for up to 256 colours. The rest are black. */
  palette: Uint8Array
  /** The opacity of the first colours, from 0 to 255. The rest are opaque. A GIF keeps only the first 0. */
  alpha?: Uint8Array
}

/** A frame that is smaller than the largest stands at its bottom left. */
export interface Frame {
  image: Image
  seconds: number
}

export interface Sound {
  /** Samples a second, as a whole number. */
  rate: number
  /** Samples of 8 bits are unsigned, and those of 16 are signed with the lowest byte first. */
  bits: 8 | 16
  /** One by default. With two, left comes before right. */
  channels?: 1 | 2
  samples: Bytes | Uint8Array
}

/** A cursor over a buffer. It throws `damaged` where it would leave the buffer. */
export interface Reader {
  position: number
  readonly remaining: number
  u8(): number
  u16(): number
  s16(): number
  u32(): number
  /** The next bytes, without a copy. */
  take(length: number): Buffer
  skip(length: number): this
  /** Reads `count` items. A false count runs out of bytes before it can take much memory. */
  list<T>(count: number, item: (index: number) => T): T[]
}

/** docs/limits.md has the figures. */
export type Limit = 'entries' | 'unpackedBytes' | 'imageSide' | 'imagePixels' | 'frames'
