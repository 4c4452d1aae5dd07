#!/usr/bin/env bash
# Usage: serve.sh [PORT]. Builds the playground, and serves it to this machine alone.
set -euo pipefail
web=$(dirname "$0")
"$web/build.sh"
exec python3 -m http.server --bind 127.0.0.1 --directory "$web" "${1:-8000}"
