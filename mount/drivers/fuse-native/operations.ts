/** The tree, as answers to libfuse's calls. */
import { posix } from 'node:path'
import { RetroError } from '../../../src/io/errors.js'
import { optimiseFor } from '../../daemon/engine.js'
import { andThen, FileReader } from '../answers.js'
import type { MountRequest } from '../driver.js'
import { blocksOf } from '../figures.js'
import type { Operations } from './addon.js'

export function operationsOn(request: MountRequest): Operations {
  const { tree } = request
  const reader = new FileReader()
  return {
    blocks: () => blocksOf(request),
    stat: path => tree.known(path) ?? tree.find(path),
    async list(path) {
      const directory = await tree.findDirectory(path)
      const parent = await tree.find(posix.dirname(path))
      const nodes = await directory.list()
      return {
        names: ['.', '..', ...nodes.map(node => node.identity.name)],
        nodes: [directory, parent, ...nodes],
      }
    },
    async readLink(path) {
      const node = await tree.find(path)
      if (node.type !== 'link') throw new RetroError('EINVAL', `${path}: not a link`)
      return node.target
    },
    read(path, target, offset) {
      const node = tree.known(path)
      return andThen(node?.type === 'file' ? node : tree.findFile(path), file => {
        optimiseFor(file.identity.madeFrom === undefined ? 'raw' : 'decoded')
        return reader.read(file, target, offset)
      })
    },
  }
}
