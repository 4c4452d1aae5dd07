#!/usr/bin/env bash
# Installs the blocks for a user who has nothing else, and tests them in the system's GNU Radio.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
export PYTHON=${PYTHON:-/usr/bin/python3}
home=$(mktemp -d)
trap 'rm -rf "$home"' EXIT

# HOME itself stays for the build, since pip and cargo have their settings there.
export PYTHONUSERBASE=$home/.local GRC_HIER_PATH=$home/.grc_gnuradio
"$root/gr-agcodes/install.sh"
cd "$home"
HOME=$home "$PYTHON" "$root/gr-agcodes/tests/test_blocks.py"
HOME=$home "$PYTHON" "$root/scripts/check_api.py" gnuradio "$GRC_HIER_PATH"
