#!/bin/sh
# Installs what is missing, then lints, type-checks, builds and tests. Arguments go to vitest.
set -eu
cd "$(dirname "$0")/.."
. scripts/dependencies.sh

install_npm_packages
install_debian_packages
npm run --silent lint
npm run --silent typecheck
npm run --silent build
npx vitest run "$@"
