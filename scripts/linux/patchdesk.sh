#!/bin/sh
# The packaged Electron is fused so that it cannot act as Node, so the commands run on the system's.
app="$(dirname "$(readlink -f "$0")")/../lib/patchdesk"

case "${1-}" in
@COMMANDS@ | help | --help | -h | --version)
  if ! command -v node >/dev/null; then
    echo "patchdesk: the commands need Node (@NODE@) on PATH; the window does not" >&2
    exit 127
  fi
  exec node "$app/cli/cli.cjs" "$@"
  ;;
# The folder that a desktop starts a program in is not one that the user chose.
--from-desktop) shift ;;
*) set -- "--repo-if-any=$PWD" "$@" ;;
esac

# Chromium refuses to start as root with its sandbox on.
[ "$(id -u)" != 0 ] || set -- --no-sandbox "$@"
exec "$app/patchdesk" "$@"
