# shellcheck shell=bash
# Sourced by the other scripts: installs what is missing and builds. Says what it does first.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

say() { echo "set-up: $*" >&2; }

as_root() {
  if [[ $EUID == 0 ]]; then "$@"; else sudo "$@"; fi
}

may_install() {
  command -v apt-get >/dev/null || return 1
  [[ $EUID == 0 ]] && return 0
  command -v sudo >/dev/null && { sudo -n true 2>/dev/null || { [[ -t 0 ]] && sudo -v; }; }
}

# Each argument is PROGRAM:PACKAGE, /FILE:PACKAGE, or one name for both.
need_programs() {
  local item missing=()
  for item in "$@"; do
    [[ $item == /* && -e ${item%%:*} ]] && continue
    PATH=$PATH:/usr/games command -v "${item%%:*}" >/dev/null || missing+=("${item##*:}")
  done
  [[ ${#missing[@]} == 0 ]] && return 0
  say "these system packages are missing and will be installed: ${missing[*]}"
  if ! may_install; then
    say "they cannot be installed from here. Run this, or your system's equivalent, and try again:"
    echo "  sudo apt-get update && sudo apt-get install -y ${missing[*]}" >&2
    exit 1
  fi
  as_root apt-get update -qq >&2
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

need_node() {
  local check='const [major, minor] = process.versions.node.split(".").map(Number)
    process.exit(major > 20 || (major === 20 && minor >= 15) ? 0 : 1)'
  command -v npm >/dev/null && node -e "$check" 2>/dev/null && return 0
  say "Node.js 20.15 or later and npm are needed: see https://nodejs.org/en/download"
  exit 1
}

need_build() (
  cd "$ROOT" || exit
  need_node
  if [[ ! node_modules/.package-lock.json -nt package-lock.json || ! -d node_modules/koffi ]]; then
    say "installing the npm packages into node_modules"
    # The addon comes prebuilt, and its install script would want a compiler for nothing.
    npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error >&2
  fi
  local built=dist/share/mount-retro.bash
  if [[ ! -f $built || -n $(find src mount scripts package*.json -newer "$built" -print -quit) ]]; then
    say "building into dist"
    npm run --silent build >&2
  fi
)
