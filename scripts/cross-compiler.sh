# Source this, then call `cross_compiler TARGET…` to let cargo build for those targets.
#
# It uses rustup's targets if those are installed. Otherwise it unpacks Debian's compiler and the
# source of its standard library into the folder $work. Cargo must then build that library too, by
# the flags in $without_std or $with_std.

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

cross_compiler() {
    without_std=() with_std=()
    is_installed "$@" && return
    [ -d "$work/debian" ] || unpack_debians_compiler
    export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=$(rustc --print target-libdir)/../bin/rust-lld
    export CARGO_TARGET_THUMBV7EM_NONE_EABIHF_LINKER=$CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER
    cat > "$work/rustc" << END
#!/bin/sh
export LD_LIBRARY_PATH="$work/debian/usr/lib/$(cc -print-multiarch):\${LD_LIBRARY_PATH:-}"
exec "$work/debian/usr/bin/rustc" "\$@"
END
    chmod +x "$work/rustc"
    export RUSTC=$work/rustc RUSTC_BOOTSTRAP=1
    without_std=(-Zbuild-std=core,alloc) with_std=(-Zbuild-std=std,panic_abort)
}
