/**
 * `--serve`: the tree over HTTP and WebDAV, read-only. Like a driver, it only translates requests
 * into calls on the tree. docs/serving.md tells what it answers and whom it refuses.
 */
import type { ServeSettings } from '../cli/command-line.js'
import { printLine, warn } from '../cli/output.js'
import { endingSignal } from '../cli/signals.js'
import { describeSource, openSource } from '../open-source.js'
import { ProblemReporter } from '../report/reporter.js'
import { exitCleanly } from '../system/clean-exit.js'
import { inlineLess, keepHeapSmall } from '../system/v8-flags.js'
import { isLoopback, listen, originOf, parseAddress } from './address.js'
import { instructionsFor } from './instructions.js'
import { newSecret, secretIn } from './secret.js'
import { createTreeServer } from './server.js'

export async function serve(settings: ServeSettings): Promise<never> {
  const { secretFile, watch, quiet } = settings
  const wanted = settings.listen === undefined ? undefined : parseAddress(settings.listen)
  const problems = new ProblemReporter(settings)
  // Browsers get the gallery in any case.
  const tree = await openSource(settings, problems.report, {
    gallery: true,
    watch: watch ? 'everything' : undefined,
    skipStalledDrives: true,
  })
  const secret = secretFile === undefined ? newSecret() : secretIn(secretFile)
  const server = createTreeServer({
    tree,
    secret,
    hostName: wanted?.host,
    listsGallery: settings.tree.gallery ?? false,
  })
  const signalled = endingSignal()
  const bound = await listen(server, wanted)
  if (!isLoopback(bound.host)) {
    warn(
      `warning: ${bound.host} is open to other machines, and there is no TLS: whoever sees the traffic learns the secret`,
    )
  }

  const url = new URL(`/${secret}/`, originOf(bound, wanted))
  const what = describeSource(settings, tree)
  process.stdout.on('error', () => {})
  for (const line of [url.href, ...(quiet ? [] : instructionsFor(url, what))]) void printLine(line)
  keepHeapSmall()
  inlineLess()

  await signalled
  server.closeAllConnections()
  exitCleanly()
}
