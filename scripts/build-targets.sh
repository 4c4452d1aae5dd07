#!/usr/bin/env bash
# Builds the library for a Cortex-M4, for bare x86-64 and for WebAssembly, and runs the last under Node.
#
# It uses rustup's targets if those are installed. Otherwise it unpacks Debian's compiler and
# the source of its standard library into the target folder, and builds that too.
set -euo pipefail
cd "$(dirname "$0")/.."
work=$(realpath -m "${CARGO_TARGET_DIR:-target}")/targets
bare=(thumbv7em-none-eabihf x86_64-unknown-none)
wasm=wasm32-unknown-unknown
export CARGO_TARGET_DIR=$work RUSTFLAGS="-D warnings"
cp Cargo.lock scripts/targets/

unpack_debians_compiler() {
    local packages=(rustc-web rust-web-src libstd-rust-web-dev) sudo
    sudo=$([ "$(id -u)" = 0 ] || echo sudo)
    needs() { apt-cache depends "$1" | grep -o "Depends: $2.*" | cut -d' ' -f2; }
    $sudo apt-get update -qq
    $sudo apt-get install -qq -y libedit2 libxml2 libz3-4 > /dev/null
    packages+=("$(needs libstd-rust-web-dev libstd-rust-web-)")
    packages+=("$(needs "${packages[-1]}" libllvm)")
    mkdir -p "$work/packages"
    (cd "$work/packages" && apt-get download -qq -o APT::Sandbox::User=root "${packages[@]}")
    for package in "$work"/packages/*.deb; do dpkg -x "$package" "$work/unpacking"; done
    mv "$work/unpacking" "$work/debian"
    rm -r "$work/packages"
}

is_installed() { for target; do [ -d "$(rustc --print target-libdir --target "$target")" ] || return 1; done; }

without_std=() with_std=()
if ! is_installed "${bare[@]}" $wasm; then
    [ -d "$work/debian" ] || unpack_debians_compiler
    export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=$(rustc --print target-libdir)/../bin/rust-lld
    cat > "$work/rustc" << END
#!/bin/sh
export LD_LIBRARY_PATH="$work/debian/usr/lib/$(cc -print-multiarch):\${LD_LIBRARY_PATH:-}"
exec "$work/debian/usr/bin/rustc" "\$@"
END
    chmod +x "$work/rustc"
    export RUSTC=$work/rustc RUSTC_BOOTSTRAP=1
    without_std=(-Zbuild-std=core,alloc) with_std=(-Zbuild-std=std,panic_abort)
fi

build() { cargo build --quiet --manifest-path scripts/targets/Cargo.toml "$@"; }
build "${without_std[@]}" "${bare[@]/#/--target=}"
build "${with_std[@]}" --target=$wasm --features std
node -e 'WebAssembly.instantiate(fs.readFileSync(process.argv[1])).then(({ instance }) => instance.exports.main())' \
    "$work/$wasm/debug/run.wasm"
echo "agcodes builds for ${bare[*]} and $wasm, and decodes under Node"
