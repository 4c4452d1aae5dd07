#!/usr/bin/env bash
# Checks that each crate's package has the licences and the readme, and that the Python source
# distribution has them too, with a lock file that fits. It also checks that the crates can be
# published in some order, and that the GitHub workflow runs every step of CI. Needs maturin.
set -euo pipefail
cd "$(dirname "$0")/.."
texts=(LICENSE-APACHE LICENSE-MIT README.md)

for manifest in Cargo.toml crates/*/Cargo.toml; do
    files=$(cargo package --quiet --list --allow-dirty --manifest-path "$manifest")
    for text in "${texts[@]}"; do
        grep -qx "$text" <<< "$files" || { echo "the package of $manifest lacks $text"; exit 1; }
    done
done

python3 scripts/publishing_order.py > /dev/null
for step in .ci/steps/*; do
    grep -qx " *- ${step##*/}" .github/workflows/ci.yml || { echo "the GitHub workflow lacks the step ${step##*/}"; exit 1; }
done

git rev-parse 2> /dev/null || { echo "The crates are complete; a source distribution needs a git checkout"; exit; }
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
maturin sdist --out "$work" 2> /dev/null
tar -xzf "$work"/*.tar.gz -C "$work" --strip-components 1
(cd "$work" && ls "${texts[@]}" && cargo metadata --quiet --locked --format-version 1 --manifest-path crates/python/Cargo.toml) > /dev/null
echo "The packages are complete"
