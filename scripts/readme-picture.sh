#!/usr/bin/env bash
# Takes docs/gallery.png, the README's screenshot of the demo's gallery.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

need_programs chromium
need_build
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mount_retro() { node "$ROOT/dist/bin/mount-retro.cjs" -q "$@"; }
# One game of each family.
mount_retro --demo --plain blb,agi,sci,cine,kings-bounty,alg --show raw --extract "$work/all"
mkdir "$work/games"
mv "$work"/all/{agi,cinematique,kings-bounty,laser.lib,neverhood.blb,sci} "$work/games"
mount_retro --gallery --extract "$work/demo" "$work/games"
# Root cannot have the sandbox.
flags=(--headless)
[[ $EUID != 0 ]] || flags+=(--no-sandbox)
chromium "${flags[@]}" --hide-scrollbars --virtual-time-budget=3000 \
  --window-size=1040,760 --screenshot="$ROOT/docs/gallery.png" "file://$work/demo/index.html"
