#!/bin/sh
# Builds objmock and runs examples/pump with it. It needs only Node and gcc, so it does without Make.
set -eu
cd "$(dirname "$0")/.."
if [ -d src ]; then
  . scripts/dependencies.sh
  install_npm_packages
  node scripts/build.js
fi

dist=$PWD/dist
objmock() { node "$dist/objmock.js" "$@"; }
wrap_internal_symbols() { node "$dist/wrap-internal-symbols.js" "$@"; }

cd examples/pump
mkdir -p build
gcc -g -c pump.c -o build/pump.o
objmock generate build/pump.o --source pump.c --out-dir build --cc gcc
wrap_internal_symbols --symbols-from build/mocks.symbols build/pump.o
gcc -I build pump_test.c build/mocks.c build/pump.o -o build/pump_test
build/pump_test
