/** Operation Stealth's VOL.CNF stands for the whole game. */
import { decoderFor } from '../../../io/code-pages.js'
import { oneLine, textSibling } from '../../common/text-siblings.js'
import type { Context, Game, GameType, Neighbours } from '../../format.js'
import { audit } from './audit.js'
import { INDEX_NAME } from './disks.js'
import { Surroundings } from './surroundings.js'
import { readVolumes } from './volume-index.js'

async function open(folder: Neighbours, context: Context): Promise<Game | undefined> {
  const file = folder.find(INDEX_NAME)!
  const volumes = await readVolumes(file.bytes, context)
  if (!volumes) return undefined
  const decode = decoderFor(context.encoding, 'cp437')
  async function lines(): Promise<string[]> {
    const around = await Surroundings.of(folder.files, context)
    return volumes!.flatMap(({ name, disk, entries }) => {
      const part = oneLine(decode(name))
      return [
        `${part}\tdisk ${disk}, ${around.file(decode(name)) ? 'present' : 'absent'}`,
        ...entries.map(entry => `${part}\t${oneLine(decode(entry))}`),
      ]
    })
  }
  const siblings = new Map([[file, async () => [textSibling('.txt', lines)]]])
  return {
    summary: 'a Cinématique game',
    folders: [],
    siblings,
    audit: log => audit(folder, context, log),
  }
}

export const game: GameType = { members: folder => [folder.find(INDEX_NAME) ?? []].flat(), open }
