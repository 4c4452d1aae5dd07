#!/bin/sh
# Builds the C libraries and installs them with the header and a pkg-config file.
# Usage: crates/capi/install.sh [PREFIX]    (default /usr/local; DESTDIR is honoured)
# AGCODES_PROFILE names cargo's profile, which is release by default.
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

# Only the copying runs as root, whose path seldom has cargo.
mkdir -p "$root" 2> /dev/null && [ -w "$root" ] && sudo= || sudo=sudo
$sudo mkdir -p "$root/include" "$root/lib/pkgconfig"
$sudo install -m 644 "$here/include/agcodes.h" "$root/include/"
$sudo install -m 644 "$built/libagcodes_c.a" "$root/lib/libagcodes.a"
if [ -f "$built/libagcodes_c.dylib" ]; then
    $sudo install "$built/libagcodes_c.dylib" "$root/lib/libagcodes.dylib"
else
    $sudo install "$built/libagcodes_c.so" "$root/lib/libagcodes.so.0"
    $sudo ln -sf libagcodes.so.0 "$root/lib/libagcodes.so"
fi
# Outside /usr, a program has to be told where its library is.
[ "$prefix" = /usr ] && rpath= || rpath='-Wl,-rpath,${libdir} '
$sudo tee "$root/lib/pkgconfig/agcodes.pc" > /dev/null <<END
prefix=$prefix
libdir=\${prefix}/lib
includedir=\${prefix}/include

Name: agcodes
Description: Algebraic-geometry error-correcting codes
Version: $version
Cflags: -I\${includedir}
Libs: -L\${libdir} $rpath-lagcodes
Libs.private: -lpthread -ldl -lm
END
echo "Installed agcodes $version under $root"

[ -z "${DESTDIR:-}" ] || exit 0
# The loader knows the system's libraries from a cache.
case $(uname):$prefix in
Linux:/usr | Linux:/usr/local | Linux:/usr/local/)
    $sudo env PATH="$PATH:/sbin" ldconfig || echo "Run ldconfig as root, so that -lagcodes alone finds it" ;;
esac
pkg-config --exists agcodes 2> /dev/null || echo "For pkg-config: export PKG_CONFIG_PATH=$prefix/lib/pkgconfig"
