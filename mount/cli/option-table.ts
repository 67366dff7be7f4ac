/** The options, once: the parser, `--help`, `-o`, the man page and bash completion read this. */
import { SHOW_CHOICES } from '../../src/vfs/options.js'
import { FORMAT_NAMES } from './format-names.js'

export const PROGRAM = 'mount-retro'
export const PURPOSE =
  "show a retro game's archives as read-only folders, with pictures, sounds, videos and text decoded beside them"

export const DRIVERS = ['fuse-native', 'direct'] as const

export interface OptionDefinition {
  name: string
  short?: string
  /** The placeholder for its value, if it takes one. */
  value?: string
  choices?: readonly string[]
  isRepeatable?: boolean
  /** It picks what to do, so `-o` does not take it. */
  isCommand?: boolean
  help: string
}

export const OPTIONS: readonly OptionDefinition[] = [
  { name: 'demo', isCommand: true, help: 'use a small generated game in every format as SOURCE' },
  { name: 'unmount', short: 'u', isCommand: true, help: 'unmount MOUNTPOINT' },
  {
    name: 'serve',
    isCommand: true,
    help: 'serve the tree to browsers and WebDAV clients, without FUSE',
  },
  {
    name: 'listen',
    value: 'HOST:PORT',
    isCommand: true,
    help: 'with --serve: where to listen; port 0 takes any (default: 127.0.0.1:7486)',
  },
  {
    name: 'secret-file',
    value: 'FILE',
    isCommand: true,
    help: "with --serve: keep the URL's secret in FILE, so that it outlasts a restart",
  },
  { name: 'list', isCommand: true, help: 'print the tree, without mounting' },
  { name: 'json', isCommand: true, help: 'with --list or --check: print JSON' },
  {
    name: 'extract',
    value: 'DIR',
    isCommand: true,
    help: 'write the tree into DIR, without mounting',
  },
  {
    name: 'skip-existing',
    isCommand: true,
    help: 'with --extract: pass over the files that are there, to resume',
  },
  {
    name: 'check',
    isCommand: true,
    help: 'read and decode everything, and give a verdict on each game',
  },
  {
    name: 'only',
    value: 'GLOB',
    isRepeatable: true,
    isCommand: true,
    help: 'with --list, --extract or --check: only the paths that match',
  },
  { name: 'foreground', short: 'f', help: 'stay in the foreground, and log to standard error' },
  { name: 'watch', help: 'follow SOURCE as it changes; a mount then uses the direct driver' },
  {
    name: 'driver',
    value: 'NAME',
    choices: DRIVERS,
    help: 'how to talk to the kernel (default: fuse-native where it loads)',
  },
  { name: 'gallery', help: 'add an index.html to each folder, to look through it in a browser' },
  { name: 'follow-links', short: 'L', help: 'show what the symbolic links in a folder lead to' },
  {
    name: 'cache-size',
    value: 'SIZE',
    help: 'memory for unpacked data, with K, M or G (default: 256M)',
  },
  {
    name: 'show',
    value: 'WHICH',
    choices: SHOW_CHOICES,
    help: 'which files to show; decoded keeps the raw files that have no sibling',
  },
  { name: 'format', value: 'NAME', choices: FORMAT_NAMES, help: 'read SOURCE as this format only' },
  {
    name: 'plain',
    value: 'NAME,...',
    isRepeatable: true,
    help: 'keep the files of these formats as ordinary files',
  },
  {
    name: 'plugin',
    value: 'FILE',
    isRepeatable: true,
    help: 'read the formats of this ES module or package too; it runs with your rights',
  },
  {
    name: 'palette',
    value: 'ID|FILE',
    help: "colours for pictures that have none: an entry's id or name, an indexed PNG or a palette file; for AGI, amiga, amiga-1989, atari-st or iigs",
  },
  { name: 'encoding', value: 'NAME', help: 'the code page of texts and names, such as cp866' },
  { name: 'log-file', value: 'FILE', help: 'append faults, notes and traces to FILE' },
  { name: 'allow-other', help: "let other users in, as far as the source's permissions do" },
  { name: 'verbose', short: 'v', help: 'report each entry, and not each cause once' },
  { name: 'quiet', short: 'q', help: 'print only faults and errors' },
  {
    name: 'options',
    short: 'o',
    value: 'NAME=VALUE,...',
    isRepeatable: true,
    isCommand: true,
    help: 'the options above and the usual mount options, as in fstab',
  },
  { name: 'version', short: 'V', isCommand: true, help: 'print the version' },
  { name: 'help', short: 'h', isCommand: true, help: 'print this help' },
]

export const USAGES = [
  '[options] SOURCE [MOUNTPOINT]',
  '--demo [MOUNTPOINT]',
  '-u MOUNTPOINT',
  '--serve [--listen HOST:PORT] SOURCE',
  '--list [--json] SOURCE',
  '--extract DIR SOURCE',
  '--check [--json] SOURCE...',
]
