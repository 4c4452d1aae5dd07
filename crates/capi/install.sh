#!/bin/sh
# Builds the C libraries and installs them with the header and a pkg-config file.
# Usage: crates/capi/install.sh [PREFIX]    (default /usr/local; DESTDIR is honoured)
set -eu
here=$(cd "$(dirname "$0")" && pwd)
prefix=${1:-/usr/local}
case $prefix in /*) ;; *) prefix=$PWD/$prefix ;; esac
root=${DESTDIR:-}$prefix
target=${CARGO_TARGET_DIR:-$here/../../target}
profile=${AGCODES_PROFILE:-release}

cargo build --manifest-path "$here/Cargo.toml" --target-dir "$target" --profile "$profile"
[ "$profile" = dev ] && built=$target/debug || built=$target/$profile
version=$(cargo pkgid --manifest-path "$here/Cargo.toml" | sed 's/.*[#@]//')

mkdir -p "$root/include" "$root/lib/pkgconfig"
install -m 644 "$here/include/agcodes.h" "$root/include/"
install -m 644 "$built/libagcodes_c.a" "$root/lib/libagcodes.a"
if [ -f "$built/libagcodes_c.dylib" ]; then
    install "$built/libagcodes_c.dylib" "$root/lib/libagcodes.dylib"
else
    install "$built/libagcodes_c.so" "$root/lib/libagcodes.so.0"
    ln -sf libagcodes.so.0 "$root/lib/libagcodes.so"
fi
cat > "$root/lib/pkgconfig/agcodes.pc" <<END
prefix=$prefix
libdir=\${prefix}/lib
includedir=\${prefix}/include

Name: agcodes
Description: Algebraic-geometry error-correcting codes
Version: $version
Cflags: -I\${includedir}
Libs: -L\${libdir} -lagcodes
Libs.private: -lpthread -ldl -lm
END
echo "Installed agcodes $version under $root"
