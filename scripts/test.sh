#!/usr/bin/env bash
# Sets everything up, then runs the tests: all of them, or the files given.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

need_programs fusermount:fuse3 ffmpeg pngcheck pi1toppm:netpbm dynamite zip unzip genisoimage unadf \
  scummvm-tools-cli:scummvm-tools rsync man:man-db git python3 pgrep:procps \
  arj lhasa xz:xz-utils bzip2 zstd 7zz:7zip mformat:mtools jlha:jlha-utils bsdtar:libarchive-tools bchunk xorriso archivemount \
  rclone cadaver gio:libglib2.0-bin /usr/libexec/gvfsd-dav:gvfs-backends dbus-run-session:dbus
[[ ! ${MOUNT_RETRO_SLOW-} ]] ||
  need_programs qemu-aarch64:qemu-user /usr/aarch64-linux-gnu/lib/libstdc++.so.6:libstdc++6-arm64-cross \
    chromium firefox-esr /usr/share/games/doom/freedoom1.wad:freedoom wine /usr/lib/wine/wine64:wine64 mkfs.exfat:exfatprogs mount.exfat-fuse:exfat-fuse
need_build
cd "$ROOT"
exec node scripts/run-tests.js "$@"
