/** Turns decoded values into files. */
import type { FileEntry, FolderEntry, Log, Sibling } from '../formats/format.js'
import type { ByteSource } from '../io/source.js'
import { cachedNow, type Store } from '../io/store.js'
import { aviSource } from '../media/avi.js'
import { gifSource } from '../media/gif.js'
import { encodeMidi } from '../media/midi.js'
import { encodePng, pngSize } from '../media/png.js'
import type { Media } from '../media/values.js'
import { wavSource } from '../media/wav.js'

export interface RenderedFile extends FileEntry {
  /** What a sibling shows. */
  media?: Media
  /** Other bytes for the same content, where the size need not be known ahead. */
  forExtraction?: () => Promise<Buffer>
}

/** Only writing a text or a tune tells its size. The bytes are cached for a reader that comes soon. */
async function writtenSource(write: () => Promise<Buffer>, store: Store): Promise<ByteSource> {
  return cachedNow(await write(), write, (...parts) => store.readOnce(...parts))
}

function sourceOf(media: Media, store: Store): ByteSource | Promise<ByteSource> {
  switch (media.kind) {
    case 'image':
      return store.readOnce(pngSize(media), () => encodePng(media))
    case 'animation':
      return gifSource(media, store)
    case 'sound':
      return wavSource(media)
    case 'video':
      return aviSource(media, store)
    case 'file':
      return media.bytes
    case 'text':
      return writtenSource(async () => Buffer.from(await media.write()), store)
    case 'music':
      return writtenSource(() => encodeMidi(media), store)
  }
}

async function render(
  name: string,
  content: Sibling['content'],
  store: Store,
  log: Log,
): Promise<RenderedFile | FolderEntry> {
  if (Array.isArray(content)) {
    return { type: 'folder', name, list: () => renderSiblings('', content, store, log.about(name)) }
  }
  const bytes = await sourceOf(content, store)
  return { type: 'file', name, bytes, media: content }
}

/** A sibling that is too damaged to be sized is logged and left out. `log` is that of the directory. */
export async function renderSiblings(
  stem: string,
  siblings: readonly Sibling[],
  store: Store,
  log: Log,
  onLeftOut?: (error: unknown) => void,
): Promise<(RenderedFile | FolderEntry)[]> {
  const entries = []
  for (const { suffix, content, dependsOn } of siblings) {
    try {
      const entry = await render(stem + suffix, content, store, log)
      entries.push(dependsOn ? { ...entry, dependsOn } : entry)
    } catch (error) {
      log.about(stem + suffix).fault(error)
      onLeftOut?.(error)
    }
  }
  return entries
}
