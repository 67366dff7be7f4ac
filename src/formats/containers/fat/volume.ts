/** The files and folders of one FAT12 or FAT16 volume. */
import type { Decoder } from '../../../io/code-pages.js'
import { damaged } from '../../../io/errors.js'
import {
  type ByteSource,
  deferred,
  pieces,
  preview,
  readAll,
  readRange,
  slice,
  unreadable,
} from '../../../io/source.js'
import { mapInTurn } from '../../../io/tasks.js'
import { FolderWalk } from '../../common/folder.js'
import type { Entry } from '../../format.js'
import { ENTRY_BYTES, geometriesOf, type Geometry } from './geometry.js'
import { type DirectoryRecord, parseRecords } from './records.js'

const MAX_FOLDER_BYTES = 0x10000 * ENTRY_BYTES

export class Volume {
  private constructor(
    private readonly image: ByteSource,
    private readonly geometry: Geometry,
    private readonly root: readonly DirectoryRecord[],
  ) {}

  /** There is no magic number, so the root must hold files. A booter's has none, or noise. */
  static async find(image: ByteSource, head: Buffer, forced: boolean): Promise<Volume | undefined> {
    for (const geometry of geometriesOf(head, image.size)) {
      const bytes = await readRange(preview(image), geometry.rootOffset, geometry.rootBytes)
      const root = parseRecords(bytes, geometry)
      const plausible = root.filter(record => record.isPlausible)
      const holdsData = plausible.some(record => record.cluster > 0)
      if (forced || (holdsData && plausible.length * 2 >= root.length)) {
        return new Volume(image, geometry, root)
      }
    }
    return undefined
  }

  async list(decode: Decoder): Promise<Entry[]> {
    const { tableOffsets, tableBytes } = this.geometry
    const usedBytes = Math.min(tableBytes, 2 * this.geometry.clusterEnd)
    const tables = await mapInTurn(tableOffsets, offset => readRange(this.image, offset, usedBytes))
    const walk = new FolderWalk()
    const entriesOf = (records: readonly DirectoryRecord[], depth: number): Promise<Entry[]> =>
      mapInTurn(records, async ({ shortName, longName, isFolder, cluster, size, mtimeMs }) => {
        const name = longName ?? decode(shortName)
        walk.countEntry()
        if (!isFolder) {
          return { type: 'file', name, mtimeMs, bytes: this.file(tables, cluster, size) }
        }
        const folder = await walk.folder(name, async () => {
          walk.enter(cluster, depth)
          const bytes = await readAll(this.content(this.chain(tables, cluster)))
          return entriesOf(parseRecords(bytes, this.geometry), depth + 1)
        })
        return { ...folder, mtimeMs }
      })
    return entriesOf(this.root, 1)
  }

  private file(tables: readonly Buffer[], first: number, size: number): ByteSource {
    const { clusterBytes, clusterEnd } = this.geometry
    if (size > clusterBytes * clusterEnd) {
      return unreadable(0, damaged(`it declares ${size} bytes, more than the disk holds`))
    }
    return deferred(size, async () => this.content(this.chain(tables, first, size), size))
  }

  /** Without a size it is a folder's. The second table stands in where the first is broken. */
  private chain(tables: readonly Buffer[], first: number, size?: number): number[] {
    const { clusterBytes, clusterEnd, isWide } = this.geometry
    const wanted = Math.ceil((size ?? MAX_FOLDER_BYTES) / clusterBytes)
    const causes: string[] = []
    for (const table of tables) {
      const chain = new Set<number>()
      let cluster = first
      while (chain.size < wanted && cluster >= 2 && cluster < clusterEnd && !chain.has(cluster)) {
        chain.add(cluster)
        cluster = isWide
          ? table.readUInt16LE(2 * cluster)
          : (table.readUInt16LE((3 * cluster) >> 1) >> (cluster & 1 ? 4 : 0)) & 0xfff
      }
      const hasEnded = size === undefined && chain.size > 0 && cluster >= (isWide ? 0xfff8 : 0xff8)
      if (chain.size === wanted || hasEnded) return [...chain]
      causes.push(
        chain.has(cluster)
          ? `its clusters form a loop at cluster ${cluster}`
          : `its chain of clusters breaks off after ${chain.size * clusterBytes} bytes`,
      )
    }
    throw damaged(causes[0]!)
  }

  private content(chain: readonly number[], size = Infinity): ByteSource {
    const { dataOffset, clusterBytes } = this.geometry
    return pieces(
      chain.length,
      index => Math.min(index * clusterBytes, size),
      (index, target, offset) =>
        slice(
          this.image,
          dataOffset + (chain[index]! - 2) * clusterBytes + offset,
          target.length,
        ).readInto(target, 0),
    )
  }
}
