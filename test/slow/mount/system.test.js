/** Other users and other machines, staged in a private mount namespace. */
import { chmodSync } from 'node:fs'
import { join } from 'node:path'
import t from 'tap'
import { agiDemo } from '../../../dist/src/demo/samples/agi.js'
import { writeBlb } from '../../../dist/src/writers/blb.js'
import { writeZip } from '../../../dist/src/writers/zip.js'
import { COMMAND, DRIVER, ROOT, run } from '../../helpers/command.js'
import { needsRoot, scratch } from '../../helpers/scratch.js'

const archive = writeBlb([{ id: 1, type: 0x21, data: Buffer.from('content\n') }])

// The checkout and Node may lie where only root can go, so both are bound into the test's folder.
// The namespace starts with copies of other tests' mounts, which would keep their daemons alive.
const PRELUDE = `
  umount --all --lazy --no-canonicalize --internal-only --types fuse.mount-retro 2>/dev/null
  mkdir project bin dev home; touch bin/node; chown nobody home
  mount --bind "$ROOT" project; mount --bind "$NODE" bin/node
  printf '#!/bin/sh\\nexec "%s/bin/node" "%s/project/"%s "$@"\\n' "$PWD" "$PWD" "$COMMAND" > bin/mount-retro; chmod +x bin/mount-retro
  PATH=$PWD/bin:$PATH
  give_device() { mount -t tmpfs none dev; mknod -m "$1" dev/fuse c 10 229; mount --bind dev/fuse /dev/fuse; }
  as_user() { setpriv --reuid nobody --regid nogroup --clear-groups "$@"; }
  trap 'fusermount -uzq mnt; fusermount -uzq home/mnt' EXIT
  exec 2>&1
`

/** Runs a script as root among the given files, and gives all that it printed. */
function staged(t, script, { files = { 'a.blb': archive }, modes = {} } = {}) {
  const cwd = scratch(t, files)
  for (const [name, mode] of Object.entries(modes)) chmodSync(join(cwd, name), mode)
  const env = {
    ...process.env,
    ROOT,
    NODE: process.execPath,
    COMMAND: COMMAND.join(' ').slice(ROOT.length),
  }
  return run('unshare', ['--mount', 'bash', '-c', PRELUDE + script], { cwd, env }).stdout
}

t.test('an unprivileged user', needsRoot, async t => {
  const files = { games: { 'a.blb': archive, locked: { 'b.blb': archive }, 'secret.blb': archive } }
  const printed = staged(
    t,
    `
    give_device 666
    as_user mount-retro -q games home/mnt
    as_user cat home/mnt/a.blb/type-21/00000001.bin home/mnt/secret.blb
    as_user ls home/mnt/locked
    as_user mount-retro -u home/mnt; echo "left: $(ls home)."
    as_user mount-retro games/a.blb mnt; echo "exit $?"
    mkdir mnt; as_user mount-retro games/a.blb mnt; echo "exit $?"
    as_user mount-retro games/secret.blb home/mnt; echo "exit $?"
    mount --bind /dev/null /etc/fuse.conf
    as_user mount-retro --allow-other games home/mnt; echo "exit $?"
  `,
    { files, modes: { 'games/locked': 0o700, 'games/secret.blb': 0o600 } },
  )
  t.match(printed.split('\n'), [
    /error: games: secret.blb: permission denied/,
    'content',
    /secret.blb: Permission denied/,
    /locked.*Permission denied/,
    'left: .',
    /not writable/,
    'exit 6',
    /not writable/,
    'exit 6',
    /cannot be read: permission denied/,
    'exit 3',
    /user_allow_other/,
    'exit 6',
  ])
})

t.test('a machine without what FUSE needs', needsRoot, async t => {
  const printed = staged(
    t,
    `
    PATH=$PWD/bin mount-retro a.blb mnt; echo "exit $?"
    give_device 600; as_user mount-retro a.blb home/mnt; echo "exit $?"
    mount -t tmpfs none /dev; mknod -m 666 /dev/null c 1 3
    mount-retro a.blb mnt; echo "exit $?"
    mount-retro --check a.blb
  `,
  )
  t.match(printed.split('\n'), [
    /fusermount is missing.*fuse3/,
    'exit 6',
    /may not use \/dev\/fuse/,
    'exit 6',
    /\/dev\/fuse is missing.*modprobe/,
    'exit 6',
    /: sound/,
  ])
})

t.test(
  "without the system's libfuse 2, the binding's own copy serves",
  DRIVER === 'direct' ? { skip: 'it uses no libfuse' } : needsRoot,
  async t => {
    const printed = staged(
      t,
      `
    for library in $(ldconfig -p | awk '/libfuse.so.2/ { print $NF }'); do mount -t overlay none -o "lowerdir=$(mkdir -p hide; mknod hide/libfuse.so.2 c 0 0; echo $PWD/hide):$(dirname $library)" "$(dirname $library)"; done
    mount-retro -q a.blb mnt; cat mnt/type-21/*; grep -o -m1 'prebuilds/.*libfuse.so' /proc/$(pgrep -f "^mount-retro .*$PWD/mnt")/maps
  `,
    )
    t.match(printed, /^content\nprebuilds\/linux-x64\/libfuse.so\n/)
  },
)

t.test('a machine with fusermount3 alone', needsRoot, async t => {
  const printed = staged(
    t,
    `
    give_device 666
    for program in fusermount3 setpriv cat ls; do ln -s "$(command -v $program)" bin; done
    ( PATH=$PWD/bin
      as_user mount-retro -q a.blb home/mnt; as_user cat home/mnt/type-21/00000001.bin
      as_user mount-retro -u home/mnt; echo "left: $(ls home)." )
  `,
  )
  t.equal(printed, 'content\nleft: .\n')
})

t.test(
  'under --allow-other, a chmod on a source shuts others out, and lets them in again',
  needsRoot,
  async t => {
    const files = { games: { 'a.blb': archive, agi: agiDemo(), sub: { 'b.blb': archive } } }
    const printed = staged(
      t,
      `
    mount-retro -q --allow-other games mnt; mount-retro -q --allow-other games/a.blb home/mnt
    count() {
      for path in {mnt/a.blb,mnt/sub/b.blb,home/mnt}/type-21/00000001.bin mnt/agi/logic/000.txt; do
        $1 cat $path >/dev/null 2>&1 && printf y || printf n
      done; echo
    }
    count as_user
    chmod 600 games/a.blb games/agi/MRVOL.0; chmod 700 games/sub; sleep 2; count as_user; count
    chmod 644 games/a.blb games/agi/MRVOL.0; chmod 755 games/sub; sleep 2; count as_user
  `,
      { files },
    )
    t.equal(printed, 'yyyy\nnnnn\nyyyy\nyyyy\n')
  },
)

t.test('a line in fstab', needsRoot, async t => {
  const printed = staged(
    t,
    `
    mount --bind bin /usr/local/sbin; mkdir mnt
    mount -t fuse.mount-retro -o ro,nofail,x-systemd.automount,cache_size=8M,show=raw,quiet "$PWD/a.blb" mnt
    cat mnt/type-21/*; findmnt -no FSTYPE mnt; umount mnt
    echo "$PWD/a.blb $PWD/mnt fuse.mount-retro defaults,quiet 0 0" > fstab
    mount --fstab fstab mnt; cat mnt/type-21/*
  `,
  )
  t.match(printed, /^content\nfuse.mount-retro\ncontent\n/)
})

t.test("--allow-other enforces the source's permissions", needsRoot, async t => {
  const files = { games: { 'open.blb': archive, 'closed.blb': archive, agi: agiDemo() } }
  const printed = staged(
    t,
    `
    mount-retro -q games mnt; as_user ls mnt; mount-retro -u mnt
    mount-retro -q --allow-other games mnt
    cat mnt/closed.blb/type-21/00000001.bin
    for path in {open,closed}.blb/type-21/00000001.bin agi/logic/000.txt; do as_user cat mnt/$path; done
  `,
    { files, modes: { 'games/closed.blb': 0o640, 'games/agi/MRVOL.0': 0o600 } },
  )
  t.match(printed.split('\n'), [
    /Permission denied/,
    'content',
    'content',
    /closed.blb.*Permission denied/,
    /000.txt: Permission denied/,
  ])
})

t.test('allow_root lets in root and the owner, and nobody else', needsRoot, async t => {
  const printed = staged(
    t,
    `
    mount-retro -q -o allow_root a.blb mnt
    cat mnt/type-21/00000001.bin; as_user cat mnt/type-21/00000001.bin; as_user ls mnt
  `,
  )
  t.match(printed.split('\n'), ['content', /Permission denied/, /Permission denied/])
})

t.test('a full disk is named, and leaves no half-written file', needsRoot, async t => {
  const printed = staged(
    t,
    `
    mount -t tmpfs -o size=1m none dev
    TMPDIR=$PWD/dev mount-retro -q --check large.zip; echo "exit $?"
    mount-retro --extract dev large.zip; echo "exit $?"; echo "left: $(ls -A dev)."
  `,
    { files: { 'large.zip': writeZip({ large: Buffer.alloc(20e6, 'data') }) } },
  )
  t.match(printed.split('\n'), [
    /^large.zip.*: unchecked$/,
    /large: cannot write a temporary file.*no space left.*TMPDIR/,
    'exit 1',
    /cannot write .*large: no space left/,
    'exit 1',
    'left: .',
  ])
})
