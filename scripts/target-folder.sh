# Source this from the checkout's root. It makes cargo's target folder, and sets $target to its
# absolute path.
mkdir -p "${CARGO_TARGET_DIR:-target}"
target=$(cd "${CARGO_TARGET_DIR:-target}" && pwd)
