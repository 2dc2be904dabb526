#!/usr/bin/env bash
# Tests rayfan with other people's programs, in versions that Debian lacks. They come from conda-forge, by micromamba.
set -euo pipefail
cd "$(dirname "$0")/.."

command -v micromamba >/dev/null || { echo 'these tests need micromamba on the PATH' >&2 && exit 1; }
tools=$(mktemp -d)
trap 'rm -rf "$tools"' EXIT
create() { micromamba create --quiet --yes --override-channels --channel conda-forge --prefix "$tools/$1" "${@:2}"; }

# The bound on pandas makes the solver fail, rather than fall back on old libraries.
create newest nodejs 'pandas>=3' xarray pytest ipykernel iris pyproj shapely pip setuptools
create oldest "nodejs=$(node -p "require('./package.json').engines.node.slice('>='.length)")"
PATH=$tools/newest/bin:$PATH npm install --silent --global --prefix "$tools/npm" npm@latest
export OLDEST_NODE_PATH=$tools/oldest/bin NEWEST_NODE_PATH=$tools/npm/bin:$tools/newest/bin
pytest() { PATH=$NEWEST_NODE_PATH:$PATH python -m pytest "$@"; }

# The tests on both Nodes take as long as the rest, so the two halves run side by side.
readonly ON_BOTH='OLDEST or NEWEST'
pytest test/tools/test_install.py -k "$ON_BOTH" -rP >"$tools/install.log" 2>&1 &
status=0
pytest test/tools -k "not ($ON_BOTH)" || status=1
# The Jupyter kernel has run the manual.
pytest python --ignore python/tests/test_manual.py || status=1
wait $! || status=1
cat "$tools/install.log"
exit $status
