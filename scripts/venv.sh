#!/bin/sh
# Makes .venv, with trackproof and its test tools at the versions in constraints.txt.
set -eu
. scripts/system.sh
python=$1

"$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' || {
    echo "trackproof needs Python 3.11 or later. Name one: make demo PYTHON=python3.12" >&2
    exit 2
}
if [ ! -x .venv/bin/pip ]; then
    # Debian ships venv's pip as a package of its own.
    "$python" -c 'import ensurepip' 2>/dev/null || install_or_explain "apt-get" python3-venv
    "$python" -m venv --clear .venv
fi

# uv is several times faster, but only pip reads pip's own settings, such as a proxy.
pip=".venv/bin/python -m pip --disable-pip-version-check"
$pip install -q -c constraints.txt uv &&
    .venv/bin/uv pip install -q --compile-bytecode --python .venv -c constraints.txt -e '.[dev]' ||
    $pip install -q -c constraints.txt -e '.[dev]'
