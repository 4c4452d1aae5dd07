#!/bin/sh
# Checks that the library builds without std, and that nothing it depends on links std.
#
# A crate that brings its own panic handler compiles only if std is nowhere in its
# dependencies, so no bare-metal target has to be installed.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
probe=${CARGO_TARGET_DIR:-$root/target}/no-std-probe
mkdir -p "$probe/src"
cp "$root/Cargo.lock" "$probe/"
cat > "$probe/Cargo.toml" <<END
[package]
name = "no-std-probe"
edition = "2024"

[dependencies]
agcodes = { path = "$root", default-features = false, features = ["ff"] }

[workspace]
END
cat > "$probe/src/lib.rs" <<'END'
#![no_std]

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {}
}

pub fn correct(word: &mut [u8]) -> Result<usize, agcodes::Error> {
    Ok("hermitian:q=4,k=32".parse::<agcodes::Code>()?.decoder().correct(word, &[])?.len())
}
END
RUSTFLAGS="-D warnings" cargo check --quiet --manifest-path "$probe/Cargo.toml"
echo "agcodes builds without std"
