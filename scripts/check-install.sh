#!/usr/bin/env bash
# Installs psigrid outside the checkout, from a tarball and from a git URL, and uses each as a stranger would. The Python module likewise.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# Its arguments: a name, what to install, and a pattern for the back end that must then run.
use_installed() {
  mkdir "$work/$1"
  cd "$work/$1"
  echo '{ "type": "module", "private": true }' >package.json
  export XDG_CACHE_HOME=$PWD/cache
  npm install --prefer-offline --no-audit --no-fund "$2"

  local psigrid=node_modules/.bin/psigrid
  $psigrid examples gaspar-packet >packet.toml
  $psigrid run packet.toml --threads 2 --set grid.intervals=128 --set time.steps=100 >summary 2>notes
  cat notes summary
  grep -qE "back end +($3)" summary
  # The install has compiled whatever can be.
  test "$(grep -c Compiling notes)" = 0
  $psigrid plot output/packet.h5
  test -s output/packet.png

  # The example in the docs, as TypeScript, with a line that the types must reject.
  sed -n '/^```js$/,/^```$/p' "$checkout/docs/library.md" | grep -v '^```' >example.ts
  printf '// @ts-expect-error\nexport const misspelt = () => run({ grids: {} });\n' >>example.ts
  "$checkout/node_modules/.bin/tsc" example.ts --strict --module nodenext --target es2023 \
    --types node --typeRoots "$checkout/node_modules/@types"
  node example.js | grep -E '^completed 0\.0000'
}

cd "$checkout"
# Each install keeps about one core busy.
(use_installed git "git+file://$checkout" 'avx|native') &
from_git=$!
tarball=$(npm pack --silent --pack-destination "$work")
test "$(tar -tzf "$work/$tarball" | grep -c '\.node$')" = 0
test "$(tar -tzf "$work/$tarball" | grep -cE 'python/(pyproject.toml|psigrid/(__init__.py|py.typed))$')" = 3
# Only now, since packing builds anew what it runs.
scripts/check-python.sh &
in_python=$!
(use_installed tarball "$work/$tarball" 'avx|native')
(CXX=absent++ use_installed no-compiler "$work/$tarball" wasm)
wait "$from_git"
wait "$in_python"
test "$(grep -c compiler "$work/no-compiler/notes")" = 1
echo "All three installations work."
