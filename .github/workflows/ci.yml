name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  steps:
    strategy:
      fail-fast: false
      matrix:
        # These are the files in .ci/steps, and the step `packages` checks that none is missing.
        step:
          - c
          - cortex-m4
          - fuzz-targets
          - gnu-radio
          - minimum-rust
          - other-targets
          - packages
          - playground
          - python
          - rust-docs
          - rust-lints
          - rust-tests
          - without-std
    name: ${{ matrix.step }}
    runs-on: ubuntu-24.04
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      # One version, since lints and rustdoc's pages change with the compiler.
      - run: rustup toolchain install 1.95.0 --profile default && rustup default 1.95.0
      - run: rustup target add thumbv7em-none-eabihf x86_64-unknown-none wasm32-unknown-unknown
      - uses: Swatinem/rust-cache@v2
        with:
          key: ${{ matrix.step }}
      # Ubuntu has Chromium only as a snap, so the runner's Chrome stands in.
      - run: sudo ln -sf "$(command -v google-chrome)" /usr/local/bin/chromium
      - run: .ci/run ${{ matrix.step }}

  tests:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { name: Minimum Rust, os: ubuntu-24.04, rust: "1.89" }
          - { name: ARM, os: ubuntu-24.04-arm, rust: stable }
          - { name: macOS, os: macos-latest, rust: stable }
          - { name: Windows, os: windows-latest, rust: stable }
    name: ${{ matrix.name }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install ${{ matrix.rust }} --profile minimal --no-self-update
      - run: rustup default ${{ matrix.rust }}
      - uses: Swatinem/rust-cache@v2
        with:
          key: ${{ matrix.name }}
      - run: cargo test --locked --features ff
