#!/usr/bin/env bash
# Installs the Python package and the Companion's block definitions, for this user alone.
#
# It needs Rust, and pip for the Python that has GNU Radio. Set PYTHON if that is not found.
# Everything that it needs is checked before the build.
set -euo pipefail
root=$(CDPATH='' cd "$(dirname "$0")/.." && pwd)

fail() { echo "install.sh: $1" >&2; exit 1; }

# A folder named gnuradio or agcodes in the current one must not stand in for the package.
in_python() { (cd / && "$python" "$@"); }

# Sets `python` if this one has GNU Radio, and otherwise adds its complaint to `reasons`.
try_python() {
    local output
    python=$(command -v "$1") || { reasons+=$'\n'"  $1: there is no such program"; return 1; }
    [[ $python = /* ]] || python=$PWD/$python
    output=$(in_python -c 'import gnuradio.gr' 2>&1) && return
    reasons+=$'\n'"  $python: ${output##*$'\n'}"
    return 1
}
reasons=
if [ "${PYTHON:-}" ]; then try_python "$PYTHON"; else try_python python3 || try_python /usr/bin/python3; fi ||
    fail "GNU Radio cannot be imported: install it, or set PYTHON to the Python that has it$reasons"

# The other checks are written in Python, so its own version is checked here.
least=$(sed -n 's/^requires-python = ">=\(.*\)"/\1/p' "$root/pyproject.toml")
version=$(in_python -c 'import platform; print(platform.python_version())')
in_python -c "import sys; sys.exit(sys.version_info < (${least/./, }))" ||
    fail "$python is Python $version, but $least or later is needed: set PYTHON to a newer one that has GNU Radio, as conda-forge's does"

folders=$(in_python "$root/gr-agcodes/check_requirements.py" | tail -n 2)
packages=${folders%$'\n'*}
blocks=${folders#*$'\n'}

# Without dependencies, since GNU Radio works only with the NumPy that it came with.
echo "Building agcodes, which takes a few minutes"
in_python -m pip install --quiet --no-deps --upgrade --target "$packages" "$root"
mkdir -p "$blocks"
cp "$root"/gr-agcodes/grc/*.block.yml "$blocks"
in_python -c 'import agcodes.gnuradio'
echo "Installed the package for $python in $packages, and the blocks in $blocks"
