#!/usr/bin/env bash
# Checks the whole workspace with the oldest Rust that the manifest promises.
#
# It takes that compiler from rustup if it is installed there. Otherwise it installs it: from
# conda-forge into the target folder if there is micromamba, and else with rustup.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/target-folder.sh
version=$(sed -n 's/^rust-version = "\(.*\)"$/\1/p' Cargo.toml)
work=$target/rust-$version

if rustup toolchain list 2> /dev/null | grep -qE "^${version}[.-]"; then
    RUSTUP_TOOLCHAIN=$(rustup toolchain list | grep -E "^${version}[.-]" | cut -d' ' -f1 | head -n 1)
    export RUSTUP_TOOLCHAIN
elif hash micromamba 2> /dev/null; then
    [ -x "$work/compiler/bin/cargo" ] ||
        micromamba create --quiet --yes --prefix "$work/compiler" --channel conda-forge "rust=$version"
    PATH=$work/compiler/bin:$PATH
else
    rustup toolchain install "$version" --profile minimal --no-self-update
    export RUSTUP_TOOLCHAIN=$version
fi

found=$(rustc --version)
[[ $found == "rustc $version."* ]] || { echo "This is $found, and not Rust $version"; exit 1; }
cargo check --quiet --locked --workspace --all-targets --all-features --target-dir "$work/build"
echo "The workspace compiles with $found"
