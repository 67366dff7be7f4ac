#!/usr/bin/env bash
# Sets everything up, then runs the benchmark: all of it, or the parts given.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

need_programs fusermount:fuse3 squashfuse_ll:squashfuse mksquashfs:squashfs-tools fuse-zip zip dynamite ffmpeg rclone curl chromium
need_build
exec node "$ROOT/dist/scripts/bench/index.js" "$@"
