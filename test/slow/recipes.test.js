/** Runs the commands of docs/recipes.md as they are printed. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { CLI, ROOT, run } from '../helpers/command.js'
import { needsRoot, scratch } from '../helpers/scratch.js'

t.test('every recipe works', needsRoot, async t => {
  const blocks = readFileSync(join(ROOT, 'docs/recipes.md'), 'utf8').match(
    /(?<=```sh\n)[^]*?(?=```)/g,
  )
  const bin = scratch(t)
  writeFileSync(join(bin, 'mount-retro'), `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n`, {
    mode: 0o755,
  })
  const cwd = scratch(t)
  // The mounts are made in a namespace of their own, which must not keep those of other tests alive.
  const script = `
    umount --all --lazy --no-canonicalize --internal-only --types fuse.mount-retro 2>/dev/null
    trap 'findmnt -rno TARGET | grep "^$PWD/" | tac | xargs -r umount -l' EXIT
    mount -t tmpfs none "$PWD"; cd "$PWD"; set -e
    ${blocks.join('\n')}`
  const env = { ...process.env, PATH: `${bin}:${process.env.PATH}` }
  const { status, stdout, stderr } = run('unshare', ['--mount', 'bash', '-c', script], { cwd, env })
  t.same([status, stderr], [0, ''])
  t.match(stdout, /demo\/agi\/logic\/000.txt:\d+:.*third wave/)
  t.match(stdout, /^001.priority.png$/m, 'a game on a linked drive')
  t.match(stdout, /^preview\/WORDS.TOK.txt:\d+\tkex$/m, 'the overlay shows the edited text')
})
