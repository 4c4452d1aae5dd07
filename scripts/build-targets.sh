#!/usr/bin/env bash
# Checks the library for a Cortex-M4, builds its kernels for bare x86-64, and runs it as WebAssembly under Node.
#
# With --quick it does only the first, unless rustup has all three targets: each of the others would
# need a standard library built for it, which takes minutes.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(realpath -m "${CARGO_TARGET_DIR:-target}")/targets
bare=(thumbv7em-none-eabihf x86_64-unknown-none)
wasm=wasm32-unknown-unknown
export CARGO_TARGET_DIR=$work RUSTFLAGS="-D warnings"
cp Cargo.lock scripts/targets/

source scripts/cross-compiler.sh
cross_compiler "${bare[@]}" $wasm

run() { cargo "$1" --quiet --manifest-path scripts/targets/Cargo.toml "${@:2}"; }
run check "${without_std[@]}" --target=thumbv7em-none-eabihf
if [ "${1:-}" = --quick ] && [ ${#with_std[@]} != 0 ]; then
    echo "agcodes compiles for thumbv7em-none-eabihf; run this script without --quick for the others"
    exit
fi
# All code for particular processors is in this crate, and only generating it shows whether it may.
run build "${without_std[@]}" --target=x86_64-unknown-none --package agcodes-gf
run build "${with_std[@]}" --target=$wasm --features std
node -e 'WebAssembly.instantiate(fs.readFileSync(process.argv[1])).then(({ instance }) => instance.exports.main())' \
    "$work/$wasm/debug/run.wasm"
echo "agcodes compiles for ${bare[*]}, and decodes as $wasm under Node"
