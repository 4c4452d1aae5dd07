#!/usr/bin/env bash
# Installs the committed HEAD in every supported way, outside the checkout, and runs a
# damaged round trip through each.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
git clone --quiet "$repository" source
export CARGO_TARGET_DIR=$work/target
url=file://$work/source

# The README's sample, in a new crate with these dependencies.
run_sample() {
    mkdir -p "$1/src"
    printf '[package]\nname = "%s"\nedition = "2024"\n\n[dependencies]\n%s\n' "$1" "$2" > "$1/Cargo.toml"
    sed -n '/^```rust/,/^```$/{/^```/d;p;}' source/README.md > "$1/src/main.rs"
    cargo run --quiet --manifest-path "$1/Cargo.toml"
}

# Installs a requirement in a new environment, and uses it.
run_python() {
    python3 -m venv "$1"
    "$1/bin/pip" install --quiet "$2"
    "$1/bin/python" -c "
import agcodes
code = agcodes.Code('hermitian:q=4,k=32')
word = code.encode([7] * 32)
word[:13] ^= 1
assert code.decode(word).tolist() == [7] * 32"
}

cargo install --quiet --git "$url" --root cli agcodes-cli
echo the quick brown fox > data
cli/bin/agcodes protect data -o - | LC_ALL=C tr a-z A-Z | cli/bin/agcodes recover - -o - | cmp - data
echo "ok: cargo install --git"

run_sample by-git "agcodes = { git = \"$url\" }"
echo "ok: a dependency by git URL"

(cd source && cargo package --quiet --workspace --no-verify)
mkdir unpacked
patches=$'agcodes = "0.1"\n\n[patch.crates-io]'
for crate in target/package/*.crate; do
    tar -xzf "$crate" -C unpacked
    folder=$(basename "$crate" .crate)
    patches+=$'\n'"${folder%-*} = { path = \"$work/unpacked/$folder\" }"
done
run_sample by-package "$patches" 2> >(grep -v '^warning: patch\|^help\|^ ' >&2)
echo "ok: the packaged crates"

run_python from-git "git+$url"
echo "ok: pip install git+"

from-git/bin/pip wheel --quiet --no-deps --wheel-dir wheels ./source
run_python from-wheel wheels/*.whl
echo "ok: $(basename wheels/*.whl)"

source/crates/capi/install.sh "$work/c"
cc source/crates/capi/examples/round_trip.c $(PKG_CONFIG_PATH=c/lib/pkgconfig pkg-config --cflags --libs agcodes)
./a.out
echo "ok: C"
