#!/usr/bin/env bash
# Usage: test-cortex-m4.sh AGCODES, the path of the command.
#
# Exports two codes, and runs examples/cortex-m4 on each under qemu-system-arm, with only as much
# flash and RAM as the manual says that they fit in. It fails if the program could panic.
set -euo pipefail
agcodes=$(cd "$(dirname "$1")" && pwd)/$(basename "$1")
cd "$(dirname "$0")/.."
root=$PWD
source scripts/target-folder.sh
work=$target/targets
export CARGO_TARGET_DIR=$work
source scripts/cross-compiler.sh
cross_compiler thumbv7em-none-eabihf

mkdir -p "$work"
rm -rf "$work/cortex-m4"
tar -C examples -c --exclude=target cortex-m4 | tar -C "$work" -x
cd "$work/cortex-m4"
sed "s|\.\./\.\./crates|$root/crates|" "$root/examples/cortex-m4/Cargo.toml" > Cargo.toml
program=$work/thumbv7em-none-eabihf/release/agcodes-cortex-m4

# A program that hangs is stopped, where the system has the command for that.
time_limit=$(hash timeout 2> /dev/null && echo timeout 300 || true)

run() {
    "$agcodes" export "$1" > src/code.rs
    sed -E "/FLASH/s/LENGTH = [0-9KM]+/LENGTH = $2/; /RAM/s/LENGTH = [0-9KM]+/LENGTH = $3/" \
        "$root/examples/cortex-m4/memory.x" > memory.x
    $time_limit cargo run --quiet --release $without_std
    size "$program" | awk 'NR == 2 { printf "%-33s%10d bytes\n\n", "Flash", $1 + $2 }'
    symbols=$(nm --demangle "$program")
    grep -q agcodes_micro <<< "$symbols"
    if grep -E 'panic|rust_begin_unwind' <<< "$symbols"; then echo "The program can panic"; exit 1; fi
}
run hermitian:q=4,k=32 16K 4K
run frame 128K 48K

sed -n '/^```rust$/,/^```$/{/```/!p;}' "$root/docs/microcontrollers.md" > src/lib.rs
cargo build --quiet --release --lib $without_std
echo "The manual's sample builds"
