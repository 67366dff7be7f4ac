/**
 * The command line: its words become a `Request` here. The rest of this folder is what every
 * command shares: the table of options, exit codes, output and signals.
 */
import { createRequire } from 'node:module'
import { basename, parse, resolve } from 'node:path'
import { Command, CommanderError, Option } from 'commander'
import type { Options } from '../../src/vfs/options.js'
import { Exit, EXIT_MEANINGS, usageError } from './exit.js'
import { parseMountOptions } from './fstab-options.js'
import { type DRIVERS, OPTIONS, PROGRAM, PURPOSE, USAGES } from './option-table.js'
import { realPathOf } from './real-path.js'

/** What every command needs to open its source. It travels to the daemon as JSON. */
export interface Settings {
  /** Absent for the demo. */
  source?: string
  tree: Omit<Options, 'onProblem' | 'formats'> & {
    only?: string[]
    /** What `--plugin` names, and all the sources, from which nothing may be loaded. */
    plugins?: { names: string[]; sources: string[] }
  }
  logFile?: string
  verbose: boolean
  quiet: boolean
}

export interface MountSettings extends Settings {
  mountPoint: string
  fuseOptions: string[]
  driver?: (typeof DRIVERS)[number]
  watch: boolean
}

export interface ServeSettings extends Settings {
  listen?: string
  secretFile?: string
  watch: boolean
}

export type Request =
  | { command: 'serve'; settings: ServeSettings }
  | { command: 'mount'; settings: MountSettings; foreground: boolean }
  | { command: 'unmount'; mountPoint: string }
  | { command: 'list'; settings: Settings; json: boolean }
  | { command: 'extract'; settings: Settings; folder: string; skipExisting: boolean }
  | { command: 'check'; settings: Settings; sources: (string | undefined)[]; json: boolean }

type Switch =
  | 'demo'
  | 'unmount'
  | 'serve'
  | 'list'
  | 'json'
  | 'check'
  | 'foreground'
  | 'allowOther'
  | 'quiet'
  | 'verbose'
  | 'watch'
  | 'followLinks'
  | 'gallery'
  | 'skipExisting'
type Flags = Partial<
  Record<Switch, boolean> &
    Record<'extract' | 'cacheSize' | 'logFile' | 'listen' | 'secretFile', string>
> &
  Pick<Options, 'show' | 'format' | 'palette' | 'encoding'> &
  Pick<MountSettings, 'driver'> &
  Partial<Record<'options' | 'plain' | 'only' | 'plugin', string[]>>

const DEMO_MOUNT_POINT = 'demo'

export function version(): string {
  return (createRequire(import.meta.url)('mount-retro/package.json') as { version: string }).version
}

function newParser(): Command {
  const exits = Object.entries(EXIT_MEANINGS).map(([code, meaning]) => `  ${code}  ${meaning}`)
  const parser = new Command(PROGRAM)
    .description(`${PROGRAM}: ${PURPOSE}`)
    .usage(USAGES.join(`\n       ${PROGRAM} `))
    .argument('[paths...]')
    .addHelpText('after', `\nExit codes:\n${exits.join('\n')}`)
    .configureOutput({ outputError: () => {} })
    .exitOverride()
  for (const { name, short, value, choices, isRepeatable, help } of OPTIONS) {
    const flags = `${short ? `-${short}, ` : ''}--${name}${value ? ` <${value}>` : ''}`
    const option = new Option(flags, help)
    // A plug-in adds to the formats, so those are checked when the source is opened.
    if (name === 'format') option.description += ` (${choices!.join(', ')}, or a plug-in's)`
    else if (choices) option.choices(choices)
    if (isRepeatable) option.argParser((list, earlier: string[] = []) => [...earlier, list])
    if (name === 'help') parser.addHelpOption(option)
    else if (name === 'version') parser.version(version(), flags, help)
    else parser.addOption(option)
  }
  return parser
}

function parseFlags(words: readonly string[]): { flags: Flags; paths: string[] } {
  try {
    const parser = newParser().parse(words, { from: 'user' })
    return { flags: parser.opts(), paths: parser.args }
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error
    if (error.exitCode === 0) process.exit(Exit.done)
    throw usageError(`${error.message.replace(/^error: |\.$/g, '').replace('\n', ' ')}; see --help`)
  }
}

export function parseSize(text: string): number {
  const [, number, unit = ''] = /^(\d+(?:\.\d+)?) ?(?:([KMG])i?)?B?$/i.exec(text) ?? []
  if (!number) throw usageError(`${text} is no cache size; write it like 64M or 1G`)
  return Math.floor(Number(number) * 1024 ** ['', 'K', 'M', 'G'].indexOf(unit.toUpperCase()))
}

/** Takes the paths that a command needs, and refuses any others. */
function expectPaths(paths: readonly string[], needed: readonly string[], optional = 0): void {
  const missing = needed[paths.length]
  const hint =
    missing === 'SOURCE'
      ? 'see --help, or try --demo'
      : `"findmnt -t fuse.${PROGRAM}" lists the mounts`
  if (missing) throw usageError(`${missing} is missing; ${hint}`)
  const extra = paths[needed.length + optional]
  if (extra !== undefined) throw usageError(`one path too many: ${extra}; see --help`)
}

/** SOURCE's stem in the working directory, unless that is SOURCE itself. */
function usualMountPoint(source: string | undefined): string {
  if (source === undefined) return DEMO_MOUNT_POINT
  const stem = parse(basename(resolve(source))).name
  const isInTheWay = `${realPathOf(source)}/`.startsWith(`${realPathOf(stem)}/`)
  return isInTheWay ? `${stem}.mount` : stem
}

function checkCompanions(flags: Flags): void {
  const needs: [given: unknown, flag: string, commands: (keyof Flags)[]][] = [
    [flags.json, 'json', ['list', 'check']],
    [flags.only, 'only', ['list', 'extract', 'check']],
    [flags.listen, 'listen', ['serve']],
    [flags.secretFile, 'secret-file', ['serve']],
    [flags.skipExisting, 'skip-existing', ['extract']],
  ]
  if (flags.watch && (flags.list || flags.check || flags.extract)) {
    throw usageError('--watch goes with mounting or --serve')
  }
  if (flags.serve && (flags.allowOther || flags.driver)) {
    throw usageError('--allow-other and --driver go with mounting')
  }
  if (flags.watch && flags.driver === 'fuse-native') {
    throw usageError('--watch needs the direct driver')
  }
  for (const [given, flag, commands] of needs) {
    if (given && commands.every(command => flags[command] === undefined)) {
      throw usageError(`--${flag} goes with --${commands.join(' or --')}`)
    }
  }
}

export function parseCommandLine(words: readonly string[]): Request {
  const first = parseFlags(words)
  const mountOptions = parseMountOptions(first.flags.options ?? [])
  const { flags, paths } =
    mountOptions.flags.length > 0 ? parseFlags([...mountOptions.flags, ...words]) : first

  const commands = (['unmount', 'serve', 'list', 'extract', 'check'] as const).filter(
    name => flags[name] !== undefined,
  )
  if (commands.length > 1) {
    throw usageError(`--${commands.join(' and --')} do not go together; choose one`)
  }
  checkCompanions(flags)
  if (paths.includes('') || flags.extract === '') throw usageError('a path is empty; see --help')
  const [command = 'mount'] = commands
  if (command === 'unmount') {
    expectPaths(paths, ['MOUNTPOINT'])
    return { command, mountPoint: paths[0]! }
  }

  const optional = command === 'check' && !flags.demo ? Infinity : Number(command === 'mount')
  expectPaths(paths, flags.demo ? [] : ['SOURCE'], optional)
  const [source, mountPoint] = flags.demo ? [undefined, ...paths] : paths
  const {
    show,
    format,
    palette,
    encoding,
    logFile,
    only,
    quiet = false,
    verbose = false,
    json = false,
  } = flags
  const cacheSize = flags.cacheSize === undefined ? undefined : parseSize(flags.cacheSize)
  const plain = flags.plain?.flatMap(list => list.split(',')).map(name => name.trim())
  const settings = {
    source,
    tree: {
      cacheSize,
      show,
      format,
      plain,
      palette,
      encoding,
      only,
      plugins: flags.plugin && { names: flags.plugin, sources: flags.demo ? [] : paths },
      followLinks: flags.followLinks,
      // Its pages are no part of a game.
      gallery: flags.check ? undefined : flags.gallery,
    },
    logFile,
    quiet,
    verbose,
  }
  switch (command) {
    case 'serve': {
      const { listen, secretFile, watch = false } = flags
      return { command, settings: { ...settings, listen, secretFile, watch } }
    }
    case 'list':
      return { command, settings, json }
    case 'extract':
      return {
        command,
        settings,
        folder: flags.extract!,
        skipExisting: flags.skipExisting ?? false,
      }
    case 'check':
      return { command, settings, sources: flags.demo ? [undefined] : paths, json }
    case 'mount':
      return {
        command,
        foreground: flags.foreground ?? false,
        settings: {
          ...settings,
          mountPoint: mountPoint ?? usualMountPoint(source),
          driver: flags.driver,
          watch: flags.watch ?? false,
          fuseOptions: [...mountOptions.forFuse, ...(flags.allowOther ? ['allow_other'] : [])],
        },
      }
  }
}
