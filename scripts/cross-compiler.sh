# Source this, then call `cross_compiler TARGET…` to let cargo build for those targets.
#
# It uses rustup's targets if those are installed. Otherwise it unpacks Debian's compiler and the
# source of its standard library into the folder $work. Cargo must then build that library too, by
# the flag in $without_std or $with_std. Those are empty otherwise, so leave them unquoted.

unpack_debians_compiler() {
    local library sudo
    sudo=$([ "$(id -u)" = 0 ] || echo sudo)
    needs() { apt-cache depends "$1" | grep -o "Depends: $2.*" | cut -d' ' -f2; }
    # Other steps of CI may be installing too, and apt admits one at a time.
    flock "${TMPDIR:-/tmp}/agcodes-apt.lock" $sudo \
        sh -c 'apt-get update -qq && apt-get install -qq -y libedit2 libxml2 libz3-4' > /dev/null
    library=$(needs libstd-rust-web-dev libstd-rust-web-)
    local packages=(rustc-web rust-web-src libstd-rust-web-dev "$library" "$(needs "$library" libllvm)")
    mkdir -p "$work/packages"
    (cd "$work/packages" && apt-get download -qq -o APT::Sandbox::User=root "${packages[@]}")
    for package in "$work"/packages/*.deb; do dpkg -x "$package" "$work/unpacking"; done
    mv "$work/unpacking" "$work/debian"
    rm -r "$work/packages"
}

is_installed() {
    local triple
    for triple; do [ -d "$(rustc --print target-libdir --target "$triple")" ] || return 1; done
}

cross_compiler() {
    without_std='' with_std=''
    is_installed "$@" && return
    hash apt-get 2> /dev/null || { echo "Run this first: rustup target add $*" >&2; return 1; }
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
    without_std=-Zbuild-std=core,alloc with_std=-Zbuild-std=std,panic_abort
}
