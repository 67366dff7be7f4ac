#!/usr/bin/env bash
# Takes docs/gallery.png, the README's screenshot of the demo's gallery.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

need_programs chromium
need_build
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
node "$ROOT/dist/bin/mount-retro.cjs" -q --demo --gallery --extract "$work/demo"
# Root cannot have the sandbox.
flags=(--headless)
[[ $EUID != 0 ]] || flags+=(--no-sandbox)
chromium "${flags[@]}" --hide-scrollbars --virtual-time-budget=3000 \
  --window-size=1400,710 --screenshot="$ROOT/docs/gallery.png" "file://$work/demo/index.html"
