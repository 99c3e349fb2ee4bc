#!/bin/sh
# Builds, and runs the tests that have the tag `quick`. They touch every part, and need no Debian package but gcc.
set -eu
cd "$(dirname "$0")/.."
. scripts/dependencies.sh

install_npm_packages
npm run --silent build
npx vitest run --tags-filter quick "$@"
