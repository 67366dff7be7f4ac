/** The picture that stands for an entry. */
import type { Format } from '../formats/format.js'
import { largest } from '../io/numbers.js'
import type { Image } from '../media/values.js'
import type { FileNode, TreeNode } from '../vfs/nodes.js'
import { type Entry, filesOf } from './entries.js'
import { type Markup, markup } from './markup.js'
import type { PageReads } from './page-reads.js'
import type { PlainMedia } from './plain-media.js'

export interface Picture {
  /** The nodes that lead to it from the page's folder. */
  way: TreeNode[]
  width: number
  height: number
  isOpaque: boolean
  /** Itself, or its first frame, if it is one of ours. */
  image?: Image
  frameCount: number
}

export function pictureOf(file: FileNode, ...way: TreeNode[]): Picture {
  const { media } = file
  const images =
    media?.kind === 'animation' ? media.frames.map(frame => frame.image) : [media as Image]
  const width = largest(images.map(image => image.width))
  const height = largest(images.map(image => image.height))
  const isOpaque = images.every(
    each => !each.transparent && each.width * each.height === width * height,
  )
  return {
    way: [...way, file],
    width,
    height,
    isOpaque,
    image: images[0]!,
    frameCount: images.length,
  }
}

export function plainPicture({ raw }: Entry, plain: PlainMedia | undefined): Picture | undefined {
  return plain?.kind === 'image' ? { ...plain, way: [raw!], frameCount: 1 } : undefined
}

/** An animation, if it has one here or among its frames, or else its first picture. */
export async function pictureFor({ nodes }: Entry, reads: PageReads): Promise<Picture | undefined> {
  const animations = filesOf(nodes, 'animation').map(file => pictureOf(file))
  const folder = nodes.find(node => node.type === 'directory')
  if (folder && animations.length === 0) {
    const loops = filesOf(await reads.list(folder), 'animation')
    animations.push(...loops.map(file => pictureOf(file, folder)))
  }
  const [longest] = animations.sort((a, b) => b.frameCount - a.frameCount)
  const [still] = filesOf(nodes, 'image')
  return longest && (longest.frameCount > 1 || !still) ? longest : still && pictureOf(still)
}

/** The style sheet scales it, from its size on the game's own screen. */
export function imageTag(picture: Picture, format: Format | undefined, reads: PageReads): Markup {
  const { way, width, height, isOpaque, image } = picture
  const [across, down] = (image && format?.pixelShape) ?? [1, 1]
  const shownHeight = Math.round((10 * height * down) / across) / 10
  return markup`<img loading="lazy" alt="" src="${reads.urlOf(...way)}"${!isOpaque && markup` class="clear"`} style="--w:${width};--h:${shownHeight}">`
}
