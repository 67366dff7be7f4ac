/** Delphine's Cinématique engine: Future Wars and Operation Stealth. */
import { once } from '../../../io/memo.js'
import { withEntryCount } from '../../common/summary.js'
import { type FileType, type Format, type Log, reject, Score, TALL_PIXELS } from '../../format.js'
import { audit } from './audit.js'
import { game } from './game.js'
import { loose } from './loose.js'
import { namedPalette } from './palette-search.js'
import { objectionToPart, resourcesOf } from './part.js'
import { siblingsOf } from './siblings.js'
import { Surroundings } from './surroundings.js'

const partFile: FileType = {
  probe({ head, forced }) {
    const objection = objectionToPart(head, forced)
    return objection ? reject(objection) : { score: Score.structure }
  },

  async open(file, context) {
    const resources = await resourcesOf(file, context)
    const around = once(() => Surroundings.of(resources, context))
    return {
      summary: withEntryCount('a Cinématique part file', resources.length),
      list: async () =>
        resources.map(resource => ({
          type: 'file',
          ...resource,
          siblings: async (log: Log) => siblingsOf(resource, await around(), log),
        })),
      audit: async log => audit(await context.neighbours(), context, log),
      hasPalette: async name => (await namedPalette(name, await around())) !== undefined,
    }
  },
}

export const cine: Format = {
  name: 'cine',
  title: 'a Cinématique game',
  paletteIds: /^[^/]+\.(pi1|neo)$/i,
  linkedArchives: /^[^.]*$/,
  pixelShape: TALL_PIXELS,
  files: [partFile, loose],
  game,
}
