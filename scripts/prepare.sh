#!/bin/sh
# Builds the package, also for `npm install --global GIT-URL`. There npm 10 and 11 hand the flag on to the install
# that should fetch our compiler. That fetches nothing, and links the prefix to a clone that is about to be deleted.
set -e

needed=$(sed -n 's/.*"node": ">=\(.*\)"/\1/p' package.json)
found=$(node -p process.versions.node)
if ! printf '%s\n' "$needed" "$found" | sort -CV; then
  echo "tde-hidden-files needs Node $needed or later, but this is Node $found." >&2
  exit 1
fi

[ -e node_modules/.bin/tsc ] || npm ci --global=false --include=dev --ignore-scripts --no-audit --no-fund >&2
npm run --global=false --silent build

link=${npm_config_global_prefix:-}/lib/node_modules/tde-hidden-files
case $PWD in
  */_cacache/tmp/git-clone*)
    if [ -L "$link" ] && [ "$(readlink -f "$link")" = "$(pwd -P)" ]; then
      rm "$link"
      mkdir "$link"
    fi
    ;;
esac
