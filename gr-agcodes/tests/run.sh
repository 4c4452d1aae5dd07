#!/usr/bin/env bash
# Installs the blocks for a user who has nothing else, and tests them in the system's GNU Radio.
#
# Set PYTHON for another GNU Radio. If that is in a virtual or conda environment, the package stays there.
set -euo pipefail
root=$(CDPATH='' cd "$(dirname "$0")/../.." && pwd)
if [ -z "${PYTHON:-}" ]; then
    # On macOS, the system's Python is never the one with GNU Radio.
    if /usr/bin/python3 -c 'import gnuradio.gr' 2> /dev/null; then PYTHON=/usr/bin/python3; else PYTHON=python3; fi
fi
PYTHON=$("$PYTHON" -c 'import sys; print(sys.executable)')
home=$(mktemp -d)
trap 'rm -rf "$home"' EXIT

# HOME itself stays for the build, since pip and cargo have their settings there.
export PYTHON PYTHONUSERBASE=$home/.local GRC_HIER_PATH=$home/.grc_gnuradio
"$root/gr-agcodes/install.sh"
cd "$home"
HOME=$home "$PYTHON" -m unittest discover --start-directory "$root/gr-agcodes/tests"
HOME=$home "$PYTHON" "$root/scripts/check_api.py" gnuradio "$GRC_HIER_PATH"
