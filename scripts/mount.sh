#!/usr/bin/env bash
# Sets everything up, then runs mount-retro with the arguments, or mounts the demo if there are none.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

[[ " $* " =~ \ --(serve|list|extract|check|help|version)[\ =] ]] || need_programs fusermount:fuse3
need_build
# So that the command it prints for unmounting works without an installed package.
export MOUNT_RETRO_COMMAND=$0
exec node "$ROOT/dist/bin/mount-retro.cjs" "${@:---demo}"
