#!/usr/bin/env bash
# Lints, type-checks and tests the Python package against the build in dist/.
set -euo pipefail
cd "$(dirname "$0")"

python=${RAYFAN_PYTHON:-/usr/bin/python3}
"$python" -m flake8 . ../test/tools
"$python" -m mypy
"$python" -m pytest
