#!/usr/bin/env bash
# Installs the Python package and the Companion's block definitions, for this user alone.
#
# It needs Rust, and pip for the Python that has GNU Radio. Set PYTHON if that is not found.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
cd /

fail() { echo "install.sh: $1" >&2; exit 1; }
has_gnuradio() { "$1" -c 'import gnuradio.gr' 2> /dev/null; }
python=
for candidate in ${PYTHON:-python3 /usr/bin/python3}; do
    if has_gnuradio "$candidate"; then python=$candidate; break; fi
done
[ "$python" ] || fail "GNU Radio is not found in ${PYTHON:-python3}: install it, or set PYTHON"
"$python" -m pip --version > /dev/null || fail "$python has no pip: on Debian, install python3-pip"

packages=$("$python" -c '
import os, site, sys, sysconfig
is_own = sys.prefix != sys.base_prefix or os.path.isdir(os.path.join(sys.prefix, "conda-meta"))
print(sysconfig.get_path("platlib") if is_own else site.getusersitepackages())')
blocks=$("$python" -c 'from gnuradio.grc.core.Config import Config; print(Config.hier_block_lib_dir)')

# Without dependencies, since GNU Radio works only with the NumPy that it came with.
echo "Building agcodes, which takes a few minutes"
"$python" -m pip install --quiet --no-deps --upgrade --target "$packages" "$root"
mkdir -p "$blocks"
cp "$root"/gr-agcodes/grc/*.block.yml "$blocks"
"$python" -c 'import agcodes.gnuradio'
echo "Installed the package for $python in $packages, and the blocks in $blocks"
