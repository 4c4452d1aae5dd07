# What the steps share. Each sources this first, which takes it to the checkout's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
source scripts/target-folder.sh
export CARGO_INCREMENTAL=0

# Installs Debian packages. Steps that run side by side take turns, as apt admits one at a time.
install() {
    local sudo
    sudo=$([ "$(id -u)" = 0 ] || echo sudo)
    flock "${TMPDIR:-/tmp}/agcodes-apt.lock" $sudo env DEBIAN_FRONTEND=noninteractive \
        sh -c 'apt-get update -qq && apt-get install -qq -y --no-install-recommends "$@"' - "$@" > /dev/null
}

# Usage: need COMMAND PACKAGE... installs the packages unless the command is there.
need() { hash "$1" 2> /dev/null || install "${@:2}"; }

# The front ends build in a folder of their own, so that they do not wait for the lock of the Rust
# tests' folder. Their tests are short, so they skip optimising.
use_front_end_folder() { export CARGO_TARGET_DIR=$target/front-ends CARGO_PROFILE_DEV_OPT_LEVEL=0; }

# Activates a Python environment that has at least these packages.
use_python() {
    python3 -m venv "$target/venv"
    source "$target/venv/bin/activate"
    pip install --quiet --no-compile "$@"
}

# The README's test command, with the `ff` types and the standard library's pointer checks in the kernels.
cargo_test() { cargo test --features ff --config profile.dev.package.agcodes-gf.debug-assertions=true "$@"; }
