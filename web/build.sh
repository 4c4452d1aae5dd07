#!/usr/bin/env bash
# Builds web/agcodes.wasm.gz. With index.html, style.css and js/, that is the whole page.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/target-folder.sh
work=$target/targets
wasm=wasm32-unknown-unknown
source scripts/cross-compiler.sh
cross_compiler $wasm
cargo build --package agcodes-web --profile web --target $wasm --target-dir "$work" $with_std
# The page unpacks it, as not every server compresses.
gzip -9 < "$work/$wasm/web/agcodes_web.wasm" > web/agcodes.wasm.gz
