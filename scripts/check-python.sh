#!/usr/bin/env bash
# Lints the Python module, installs it offline outside the checkout, and tests that copy. Its arguments name the tests.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
python=${PYTHON:-/usr/bin/python3}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# pip builds in the folder that it is given.
cp -r "$checkout/python" "$work/source"
cd "$work/source"
("$python" -m flake8 && "$python" -m mypy) &
linting=$!
"$python" -m pip install --quiet --no-index --no-deps --no-build-isolation --root-user-action=ignore --target "$work/site" .
test -f "$work/site/psigrid/py.typed"
cd tests
PYTHONPATH=$work/site PSIGRID_COMMAND=$checkout/dist/cli.js "$python" test_psigrid.py "${@:-Quick}"
wait "$linting"
