#!/usr/bin/env bash
# Redraws docs/demo.png from the demo's own files.
set -euo pipefail
source "$(dirname "$0")/setup.sh"
need_programs ffmpeg
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
"$ROOT/scripts/mount.sh" -q --demo --extract "$work"

inputs=() cells='' labels=''
for picture in neverhood.blb/{bitmaps/00000DA7,animations/0000A001}.png agi/picture/001.png \
  cinematique/PART02/DUSK.PI1.png kings-bounty/isle.png laser.lib/WALK.MM.png; do
  index=$((${#inputs[@]} / 2))
  inputs+=(-i "$work/$picture")
  cells+="[$index]format=rgba,scale=320:200:force_original_aspect_ratio=increase:flags=neighbor,"
  [[ $picture == */animations/* ]] && cells=${cells%scale=*}
  cells+="crop='min(iw,320)':'min(ih,200)':0:0,pad=326:206:-1:-1:black@0[cell$index];"
  labels+="[cell$index]"
done
ffmpeg -v error -y "${inputs[@]}" -filter_complex "$cells${labels}xstack=grid=3x2" "$ROOT/docs/demo.png"
