/** The types of resource, with their folders and the names of their patch files. */
import { checkLimit } from '../../../io/limits.js'
import { type ByteSource, readAll } from '../../../io/source.js'
import type { FileEntry } from '../../format.js'

export const Type = {
  view: 0,
  picture: 1,
  script: 2,
  text: 3,
  sound: 4,
  vocab: 6,
  font: 7,
  cursor: 8,
  patch: 9,
  bitmap: 10,
  palette: 11,
  audio: 13,
  sync: 14,
  message: 15,
  map: 16,
  heap: 17,
} as const

const FOLDERS = new Map<number, string>(Object.entries(Type).map(([name, type]) => [type, name]))

/** Early patches are named `view.007`. */
const BY_STEM: Partial<Record<string, number>> = {
  view: Type.view,
  pic: Type.picture,
  script: Type.script,
  text: Type.text,
  sound: Type.sound,
  vocab: Type.vocab,
  font: Type.font,
  cursor: Type.cursor,
  patch: Type.patch,
  palette: Type.palette,
}

/** Later ones are named `7.v56`. */
const BY_EXTENSION: Partial<Record<string, number>> = {
  v56: Type.view,
  v16: Type.view,
  p56: Type.picture,
  p16: Type.picture,
  scr: Type.script,
  tex: Type.text,
  snd: Type.sound,
  voc: Type.vocab,
  fon: Type.font,
  cur: Type.cursor,
  pat: Type.patch,
  bit: Type.bitmap,
  pal: Type.palette,
  aud: Type.audio,
  syn: Type.sync,
  msg: Type.message,
  map: Type.map,
  hep: Type.heap,
}

export const PATCH_NAME = new RegExp(
  String.raw`^(?:(${Object.keys(BY_STEM).join('|')})\.(\d{3})|(\d+)\.(${Object.keys(BY_EXTENSION).join('|')}))$`,
  'i',
)

export interface ResourceId {
  type: number
  number: number
}

export interface Resource extends ResourceId {
  /** The unpacked payload, without the header of its volume or patch file. */
  bytes: ByteSource
  /** The files that it lies in, where those are not the game's own volumes. */
  dependsOn?: readonly FileEntry[]
}

export function idOfPatch(name: string): ResourceId {
  const [, stem, digits, number, extension] = PATCH_NAME.exec(name.toLowerCase())!
  return {
    type: (stem ? BY_STEM[stem] : BY_EXTENSION[extension!])!,
    number: Number(digits ?? number),
  }
}

export function folderOfType(type: number): string {
  return FOLDERS.get(type) ?? `type-${type}`
}

/** The payload, for a decoder. A volume holds none over 64 KB, but a patch file may have any size. */
export function payloadOf({ bytes }: Resource): Promise<Buffer> {
  checkLimit('resourceBytes', bytes.size)
  return readAll(bytes)
}
