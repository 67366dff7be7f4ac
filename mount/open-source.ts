import type { Reporter } from '../src/diagnostics/log.js'
import { openTree } from '../src/gallery/open.js'
import type { RetroError } from '../src/io/errors.js'
import type { Tree, TreeOptions } from '../src/vfs/tree.js'
import type { Settings } from './cli/command-line.js'
import { usageError } from './cli/exit.js'

/** Opens the source that the command line names, or the demo. */
export async function openSource(
  { source, tree }: Pick<Settings, 'source' | 'tree'>,
  onDiagnostic: Reporter,
  more: TreeOptions = {},
): Promise<Tree> {
  const root = source ?? (await import('../src/demo/index.js')).demoFolder()
  const formats =
    tree.plugins &&
    (await (
      await import('./cli/load-plugins.js')
    ).loadPlugins(tree.plugins.names, tree.plugins.sources))
  return openTree(root, { ...tree, ...more, formats, onDiagnostic })
}

export function describeSource({ source }: Settings, tree: Tree): string {
  return source === undefined ? 'the demo' : `${source} (${tree.summary})`
}

export function nothingMatches({ tree: { only = [] } }: Settings): RetroError {
  return usageError(`nothing matches --only ${only.join(' or ')}; --list shows the paths`)
}
