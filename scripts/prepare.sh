#!/bin/sh
# Builds the package, also for `npm install --global GIT-URL`. There npm 10 and 11 hand the flag on to the install
# that should fetch our compiler. That fetches nothing, and links the prefix to a clone that is about to be deleted.
set -e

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
