#!/usr/bin/env bash
# Draws the pictures of docs/gallery.md again: all of them, or those of the examples named. Build first.
set -euo pipefail
cd "$(dirname "$0")/.."
wanted=" $* "
results=$(mktemp -d)
trap 'rm -rf "$results"' EXIT

# draw COMMAND EXAMPLE [FLAGS OF PLOT]
draw() {
  [[ $wanted = "  " || $wanted = *" $2 "* ]] || return 0
  node dist/cli.js "$1" "examples/$2.toml" --out "$results/$2.h5" >/dev/null
  node dist/cli.js plot "$results/$2.h5" --size 480x360 --out "docs/gallery/$2.png" "${@:3}"
}

draw run square-barrier --window x=-70:70
draw run soliton-collision
draw ground-state vortex-lattice
draw ground-state double-well-levels
draw run mixture-separation
draw ground-state dipolar-droplet --project y
draw run supercontinuum --quantity spectrum
draw run kerr-comb --quantity spectrum --time 30
