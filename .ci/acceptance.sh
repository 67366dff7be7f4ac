#!/usr/bin/env bash
# Runs the black-box cases in the folder given: as they are, inside containers, and on extracted files.
# Prints a line that starts with "ok" or "FAIL" for each.
set -uo pipefail
shared=$1
cases=$shared/acceptance/cases
work=$(mktemp -d)
trap 'fusermount -uzq "$work/mounted"; rm -rf "$work"' EXIT

mount_retro() { timeout 120 node dist/bin/mount-retro.cjs -q "$@"; }
check() {
  local printed
  printed=$(timeout 900 node "$shared/acceptance/check.mjs" "$@") || grep -q '^FAIL' <<<"$printed" || echo "FAIL $*"
  grep -v 'cases hold$' <<<"$printed"
}

# These hold ahead of their move from next/ to cases/.
finished=(kept-more sci-{betrayed,blackjack,companion-sci0,companion-sci11,packed-{audio,sci0,sci1}})
finished+=(sci-template-{sci01,sci1-ega,sci1-mapb,sci1-vga,sci11})
for driver in fuse-native direct; do
  echo "On $driver"
  printf '#!/bin/sh\nexec node dist/bin/mount-retro.cjs --driver %s "$@"\n' $driver >"$work/$driver"
  chmod +x "$work/$driver"
  export MOUNT_RETRO=$work/$driver
  check "$cases"/*.tsv "$shared/acceptance/released.tsv.gz"
  for name in "${finished[@]}"; do
    [[ -f $cases/$name.tsv ]] || check "$shared/acceptance/next/$name.tsv"
  done
done
unset MOUNT_RETRO

echo "On a machine that misbehaves"
if [[ $EUID == 0 ]]; then
  printed=$(timeout 1800 bash "$shared/acceptance/troubles.sh") || grep -q '^FAIL' <<<"$printed" || echo "FAIL troubles.sh"
  echo "$printed"
else
  echo "skip troubles.sh: it needs root"
fi

recompiled=$(timeout 900 node "$shared/acceptance/recompile.mjs" "$shared"/data/agi/*/)
if [[ $recompiled =~ ok\ [0-9]+\ logics:\ ([0-9]+) ]] && ((BASH_REMATCH[1] >= 466)); then
  echo "$recompiled"
else
  echo "FAIL compiling the AGI sources back: $recompiled"
fi

mkdir "$work/games"
cp -r --no-preserve=mode "$shared"/data/{agi/demo3,cine,blb/made-up.blb} "$work/games"
(cd "$work/games" && zip -qr ../games.zip .)
genisoimage -quiet -R -o "$work/CD.ISO" "$work/games"
(cd "$work" && zip -q cd.zip CD.ISO)
for inside in games.zip: CD.ISO: cd.zip:CD.ISO; do
  echo "Inside ${inside%:*}"
  mount_retro "$work/${inside%:*}" "$work/mounted"
  for pair in agi-demo3:demo3 cine:cine blb:made-up.blb; do
    check --tree "$work/mounted/${inside#*:}/${pair#*:}" "$cases/${pair%:*}.tsv"
  done
  mount_retro -u "$work/mounted"
done

echo "Copied from the server"
for name in blb alg agi-buddhies; do
  source=$(sed -n 's/^#source[[:space:]]*//p' "$cases/$name.tsv")
  coproc timeout 600 node dist/bin/mount-retro.cjs -q --serve --listen 127.0.0.1:0 "$cases/$source"
  server=$COPROC_PID
  read -r url <&"${COPROC[0]}"
  timeout 600 rclone copy -q --config '' --create-empty-src-dirs --webdav-url "$url" :webdav: "$work/copy-$name" || echo "FAIL rclone copy of $name"
  kill "$server"
  wait "$server"
  check --tree "$work/copy-$name" "$cases/$name.tsv"
done

echo "Extracted"
mount_retro --extract "$work/extracted" "$shared/data/blb/made-up.blb"
check --tree "$work/extracted" "$cases/blb.tsv"
