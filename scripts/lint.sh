#!/usr/bin/env bash
# Sets everything up, then runs each linter.
set -euo pipefail
source "$(dirname "$0")/setup.sh"

need_programs shellcheck
need_build
cd "$ROOT"
PATH=$ROOT/node_modules/.bin:$PATH
shellcheck --external-sources --source-path=SCRIPTDIR scripts/*.sh .ci/*
eslint .
prettier --check .
tsc --noEmit
tsc --noEmit -p src/gallery/browser
