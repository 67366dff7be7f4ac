import type { Format } from '../formats/format.js'
import { unlessDamaged } from '../io/errors.js'
import type { TreeNode } from '../vfs/nodes.js'
import { damageOf, type Entry, filesOf, type Picture, pictureOf } from './entries.js'
import { late, type Markup, markup, sizeOfMarkup, urlOf } from './markup.js'
import { formatOf, type PageContext } from './page-context.js'
import type { PageReads } from './page-reads.js'

const REMARK_BYTES = 200
const PREVIEW_BYTES = 240

/** The style sheet scales it, from its size on the game's own screen. */
export function imageTag({ names, width, height }: Picture, format: Format | undefined): Markup {
  const [across, down] = format?.pixelShape ?? [1, 1]
  const shownHeight = Math.round((10 * height * down) / across) / 10
  return markup`<img loading="lazy" alt="${names.at(-1)}" src="${urlOf(...names)}" style="--w:${width};--h:${shownHeight}">`
}

/** An animation, if it has one here or among its frames, or else its first picture. */
export async function pictureFor({ nodes }: Entry, reads: PageReads): Promise<Picture | undefined> {
  const animations = filesOf(nodes, 'animation').map(file => pictureOf(file))
  for (const folder of animations.length > 0
    ? []
    : nodes.filter(node => node.type === 'directory')) {
    const loops = filesOf(await reads.list(folder), 'animation')
    animations.push(...loops.map(file => pictureOf(file, folder.identity.name)))
  }
  const [longest] = animations.sort((a, b) => b.frameCount - a.frameCount)
  const [still] = filesOf(nodes, 'image').sort(
    (a, b) => a.identity.name.length - b.identity.name.length,
  )
  return longest && (longest.frameCount > 1 || !still) ? longest : still && pictureOf(still)
}

async function faceOf(
  entry: Entry,
  picture: Picture | undefined,
  format: Format | undefined,
  reads: PageReads,
): Promise<Markup> {
  const [video] = filesOf(entry.nodes, 'video')
  const [sound] = filesOf(entry.nodes, 'sound')
  if (picture) {
    const target = urlOf(...(video ? [video.identity.name] : picture.names))
    return markup`<a class="stage${video && ' video'}" tabindex="-1" href="${target}">${imageTag(picture, format)}</a>`
  }
  if (sound) {
    return markup`<audio controls preload="none" src="${urlOf(sound.identity.name)}"></audio>`
  }
  const text = filesOf(entry.nodes, 'text').find(file => file.identity.name.endsWith('.txt'))
  const preview = text && (await reads.text(text, PREVIEW_BYTES)).replace(/\uFFFD$/, '')
  return preview ? markup`<pre>${preview}</pre>` : markup``
}

/** Each is called by what its name has more than the entry's. */
function linksOf({ name, nodes, raw }: Entry): Markup[] {
  const stem = name.replace(/\.[^.]*$/, '')
  const labelOf = (node: TreeNode): string => {
    const own = node.identity.name
    const start = [name, stem].find(each => own.startsWith(`${each}.`))
    return node === raw
      ? node.type === 'file' && node.media
        ? 'open'
        : 'raw'
      : own.slice(start ? start.length + 1 : 0)
  }
  // A link may lead out of the gallery, or nowhere.
  return nodes
    .filter(node => node.type !== 'link')
    .map(node => {
      const url = urlOf(node.identity.name, ...(node.type === 'directory' ? ['index.html'] : []))
      return markup`<a href="${url}">${labelOf(node)}</a> `
    })
}

function remark(kind: 'fault' | 'guess', words: string): Markup {
  for (
    let letters = [...words.slice(0, REMARK_BYTES)];
    ;
    letters = [...letters.slice(0, -2), '…']
  ) {
    const whole = markup`<p class="${kind}">${letters.join('')}</p>`
    if (sizeOfMarkup(whole) <= REMARK_BYTES) return whole
  }
}

/** Damage and a guess take unpacking to find, so they wait until the page is read. */
export async function tileOf(entry: Entry, page: PageContext, reads: PageReads): Promise<Markup> {
  const { name, raw, nodes } = entry
  const format = (raw?.type === 'file' && raw.detection?.format) || (await formatOf(page))
  const picture = await pictureFor(entry, reads)
  const face = await faceOf(entry, picture, format, reads)
  const tile = (shown: Markup, ...remarks: Markup[]): Markup =>
    markup`<li class="item" tabindex="0" id="${urlOf(name)}">${shown}<h3>${name}</h3>${remarks}<p class="links">${linksOf(entry)}</p></li>`

  return late(sizeOfMarkup(tile(face)) + REMARK_BYTES, async () => {
    const damage = await damageOf(entry)
    if (damage) return tile(markup``, remark('fault', damage))
    const logged = nodes
      .map(node => page.faults.get(page.inner.log.about(node.identity.name).path))
      .find(Boolean)
    if (logged) return tile(face, remark('fault', logged))
    const origin =
      picture?.image.guessed && (await unlessDamaged(() => picture.image.draw()))?.palette.origin
    return origin ? tile(face, remark('guess', `Palette: ${origin}`)) : tile(face)
  })
}
