/** Writes the man page and the bash completion from the definitions that `--help` uses. */
import { mkdirSync, writeFileSync } from 'node:fs'
import { version } from '../mount/cli/command-line.js'
import { EXIT_MEANINGS } from '../mount/cli/exit.js'
import {
  type OptionDefinition,
  OPTIONS,
  PROGRAM,
  PURPOSE,
  USAGES,
} from '../mount/cli/option-table.js'

const roff = (text: string): string => text.replaceAll('-', '\\-')
const spellings = ({ name, short }: OptionDefinition): string[] => [
  ...(short ? [`-${short}`] : []),
  `--${name}`,
]

function manEntry(option: OptionDefinition): string {
  const { value, help, choices } = option
  const heading =
    spellings(option)
      .map(flag => `\\fB${roff(flag)}\\fR`)
      .join(', ') + (value ? ` \\fI${value}\\fR` : '')
  return `.TP\n${heading}\n${roff(help + (choices ? ` (${choices.join(', ')})` : ''))}`
}

const EXAMPLES = {
  'mount-retro --demo': 'Mounts a small made-up game on ./demo.',
  'grep -ri --include=\\(aq*.txt\\(aq lighthouse demo': 'Finds a line of dialogue in it.',
  'mount-retro -u demo': 'Unmounts it.',
  'mount-retro --watch --gallery games retro':
    'Follows a collection as it changes, with pages for a browser in retro/index.html.',
  'mount-retro --serve games': 'Prints a URL for a browser, Finder or Explorer, without FUSE.',
  'mount-retro --extract sprites --only view game.zip':
    "Writes an AGI game's sprites, without FUSE.",
  'mount-retro --check -q games': 'Names the games that are damaged or incomplete.',
}

const manPage = `.TH ${PROGRAM.toUpperCase()} 1 "" "${PROGRAM} ${version()}" "User Commands"
.SH NAME
${roff(PROGRAM)} \\- ${roff(PURPOSE)}
.SH SYNOPSIS
${USAGES.map(usage => `\\fB${roff(PROGRAM)}\\fR ${roff(usage)}`).join('\n.br\n')}
.SH DESCRIPTION
It reads The Neverhood; Sierra's AGI and SCI games, such as King's Quest and Space Quest;
Delphine's Future Wars and Operation Stealth; King's Bounty; and American Laser Games,
such as Mad Dog McCree. It also reads any game's Smacker, IFF, PCX and VOC files.
.PP
SOURCE is an archive, a game's file, a folder, a ZIP or a disk image.
The command returns once the mount answers, and leaves a daemon that ends with the mount.
MOUNTPOINT is SOURCE's stem by default. If it is missing it is made, and removed afterwards.
.SH THE TREE
An archive is a directory under its own name, at any depth.
Each entry is a raw file with its unpacked bytes, and beside it lie its siblings,
such as .png, .gif, .wav, .mid, .avi and .txt, which are decoded when they are read.
An entry with several images also has a folder that ends in .frames.
Other files pass through. Paths stay the same from release to release, and sizes are exact.
A damaged entry is listed and gives an input/output error; \\fB\\-\\-check\\fR tells why.
.SH OPTIONS
${OPTIONS.map(manEntry).join('\n')}
.SH EXAMPLES
${Object.entries(EXAMPLES)
  .map(([command, purpose]) => `.TP\n\\fB${roff(command)}\\fR\n${roff(purpose)}`)
  .join('\n')}
.SH EXIT STATUS
${Object.entries(EXIT_MEANINGS)
  .map(([code, meaning]) => `.TP\n${code}\n${roff(meaning)}`)
  .join('\n')}
.SH ENVIRONMENT
.TP
DEBUG
${roff(PROGRAM)}:* traces what is recognised and parsed
.TP
TMPDIR
where data too large for the cache is unpacked
.SH SEE ALSO
\\fBfusermount\\fR(1), \\fBfstab\\fR(5)
`

/** An empty reply with the default option lets bash complete paths. */
function completionAction({ choices, value = '' }: OptionDefinition): string {
  if (choices) return `words='${choices.join(' ')}'`
  return /FILE|DIR/.test(value) ? 'return' : 'compopt +o default 2>/dev/null; return'
}

function completionCase(option: OptionDefinition): string {
  return `    ${spellings(option).join(' | ')}) ${completionAction(option)} ;;`
}

const completion = `_mount_retro() {
  local current=$2 previous=$3 words
  [[ $current == = ]] && current=
  [[ $previous == = ]] && previous=\${COMP_WORDS[COMP_CWORD - 2]}
  case $previous in
${OPTIONS.filter(option => option.value)
  .map(completionCase)
  .join('\n')}
    *) [[ $current == -* ]] || return; words='${OPTIONS.flatMap(spellings).join(' ')}' ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _mount_retro ${PROGRAM}
`

mkdirSync('dist/share', { recursive: true })
writeFileSync(`dist/share/${PROGRAM}.1`, manPage)
writeFileSync(`dist/share/${PROGRAM}.bash`, completion)
