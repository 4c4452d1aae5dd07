#!/usr/bin/env bash
# Checks the library for a Cortex-M4, builds its kernels for bare x86-64, and runs it as WebAssembly under Node.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/target-folder.sh
work=$target/targets
bare=(thumbv7em-none-eabihf x86_64-unknown-none)
wasm=wasm32-unknown-unknown
export CARGO_TARGET_DIR=$work RUSTFLAGS="-D warnings"
cp Cargo.lock scripts/targets/

source scripts/cross-compiler.sh
cross_compiler "${bare[@]}" $wasm

run() { cargo "$1" --quiet --manifest-path scripts/targets/Cargo.toml "${@:2}"; }
run check $without_std --target=thumbv7em-none-eabihf
# All code for particular processors is in this crate, and only generating it shows whether it may.
run build $without_std --target=x86_64-unknown-none --package agcodes-gf
run build $with_std --target=$wasm --features std
node -e 'WebAssembly.instantiate(fs.readFileSync(process.argv[1])).then(({ instance }) => instance.exports.main())' \
    "$work/$wasm/debug/run.wasm"
echo "agcodes compiles for ${bare[*]}, and decodes as $wasm under Node"
