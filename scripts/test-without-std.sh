#!/usr/bin/env bash
# Runs the library's tests without its default features: with no threads, no streams, and only the
# kernels that the compiler's target has.
set -euo pipefail
cd "$(dirname "$0")/.."

# Cargo joins the features of all packages that it builds together, so those that need `std` stay out.
packages=(--package agcodes)
for name in codes curves decode gf link search threads; do packages+=(--package "agcodes-$name"); done
features=$(cargo tree --no-default-features "${packages[@]}" --prefix none --format '{p} [{f}]')
if grep -E '^agcodes.*\[.*(std|rayon)' <<< "$features"; then
    echo "A dependency of the tests has switched these features on again"; exit 1
fi
cargo test --quiet --no-default-features "${packages[@]}" --tests --no-fail-fast
