#!/bin/sh
# Installs what is missing, then lints, type-checks, builds and tests. Arguments go to vitest.
set -eu
cd "$(dirname "$0")/.."
. scripts/dependencies.sh

# These need no Debian package, so they run while those are installed.
(
  install_npm_packages
  npm run --silent lint
  npm run --silent typecheck
  npm run --silent build
) &
checks=$!
install_debian_packages
wait $checks
npx vitest run "$@"
