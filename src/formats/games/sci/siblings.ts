/** Which siblings a resource of each type gets. */
import { type Decoder, decoderFor } from '../../../io/code-pages.js'
import { once } from '../../../io/memo.js'
import type { Palette } from '../../../media/palette.js'
import { dependingOn, pngSibling } from '../../common/image-siblings.js'
import { swatchImage } from '../../common/swatch.js'
import type { Context, Log, Sibling } from '../../format.js'
import { cursorSiblings, fontSiblings } from './font.js'
import { type Graphics, graphicsOf } from './graphics.js'
import { laidOver } from './palette.js'
import { pictureSiblings } from './picture.js'
import type { Resources } from './resources.js'
import { recordingSiblings } from './sol.js'
import { type SoundDialect, soundDialectOf, soundSiblings } from './sound.js'
import {
  heapLines,
  linesSibling,
  messageLines,
  scriptLines,
  textLines,
  wordLines,
} from './texts.js'
import { payloadOf, type Resource, Type } from './types.js'
import { viewSiblings } from './view.js'

const WORD_LISTS = [0, 900]

/** What the decoders need to know of the whole game. */
export class Decoders {
  private readonly decode: Decoder
  private readonly sounds: () => Promise<SoundDialect>
  private readonly graphics: () => Promise<Graphics | undefined>

  constructor(
    private readonly resources: Resources,
    private readonly context: Context,
  ) {
    this.decode = decoderFor(context.encoding, 'cp437')
    this.sounds = once(() => soundDialectOf(resources))
    this.graphics = once(async () => {
      const graphics = await graphicsOf(resources)
      if (!graphics) {
        context.log.note("its graphics are the Amiga's or the Macintosh's, which are not read")
      }
      return graphics
    })
  }

  async siblingsOf(resource: Resource, log: Log): Promise<Sibling[]> {
    const { resources, decode, context } = this
    const { type, number } = resource
    switch (type) {
      case Type.view:
      case Type.picture:
      case Type.palette:
        return this.graphicSiblings(resource, log)
      case Type.font:
        return fontSiblings(resource, context.store)
      case Type.cursor:
        return cursorSiblings(resource, resources.packing.isLate, log)
      case Type.sound:
        return soundSiblings(resource, await this.sounds(), log)
      case Type.audio:
        return recordingSiblings(resource.bytes, log)
      case Type.text:
        return linesSibling(resource, textLines, decode)
      case Type.message:
        return linesSibling(resource, messageLines, decode)
      case Type.script:
        return resources.isListed(Type.heap, number)
          ? []
          : linesSibling(resource, scriptLines, decode)
      case Type.heap:
        return linesSibling(resource, heapLines, decode)
      case Type.vocab:
        return number === WORD_LISTS.find(each => resources.isListed(type, each))
          ? linesSibling(resource, bytes => wordLines(bytes, decode, number), decode)
          : []
      default:
        return []
    }
  }

  private async graphicSiblings(resource: Resource, log: Log): Promise<Sibling[]> {
    const graphics = await this.graphics()
    if (!graphics) return []
    if (resource.type === Type.view) return viewSiblings(resource, graphics, this.context, log)
    if (resource.type === Type.picture) {
      return pictureSiblings(resource, graphics, this.context.store)
    }
    const colours = async (): Promise<Palette> =>
      laidOver(await graphics.base(), await payloadOf(resource))
    return dependingOn(graphics.dependsOn, pngSibling(swatchImage(256, colours)))
  }
}
