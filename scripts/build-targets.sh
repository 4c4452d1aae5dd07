#!/usr/bin/env bash
# Builds the library for a Cortex-M4, for bare x86-64 and for WebAssembly, and runs the last under Node.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(realpath -m "${CARGO_TARGET_DIR:-target}")/targets
bare=(thumbv7em-none-eabihf x86_64-unknown-none)
wasm=wasm32-unknown-unknown
export CARGO_TARGET_DIR=$work RUSTFLAGS="-D warnings"
cp Cargo.lock scripts/targets/

source scripts/cross-compiler.sh
cross_compiler "${bare[@]}" $wasm

build() { cargo build --quiet --manifest-path scripts/targets/Cargo.toml "$@"; }
build "${without_std[@]}" "${bare[@]/#/--target=}"
build "${with_std[@]}" --target=$wasm --features std
node -e 'WebAssembly.instantiate(fs.readFileSync(process.argv[1])).then(({ instance }) => instance.exports.main())' \
    "$work/$wasm/debug/run.wasm"
echo "agcodes builds for ${bare[*]} and $wasm, and decodes under Node"
