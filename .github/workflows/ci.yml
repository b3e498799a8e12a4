# This workflow passes `actionlint`, but it has never run.
name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: .ci/run

  dependencies:
    runs-on: ubuntu-24.04
    timeout-minutes: 15
    steps:
      - uses: actions/checkout@v5
      - uses: EmbarkStudios/cargo-deny-action@v2
        with:
          arguments: --workspace

  emulated-arm:
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - name: Install the emulator and the cross compiler
        run: |
          sudo apt-get update
          sudo apt-get install --yes qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
          rustup target add aarch64-unknown-linux-gnu
      - run: cargo build --release --locked
      - run: python3 checks/platforms.py arm target/release/cbqoa-compile

  type-check:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v5
      - name: Type-check with the oldest Rust
        run: |
          oldest=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
          rustup toolchain install "$oldest" --profile minimal
          RUSTUP_TOOLCHAIN="$oldest" python3 checks/platforms.py oldest-rust
      - name: Type-check for Windows and macOS
        run: |
          rustup target add {x86_64,aarch64}-{pc-windows-msvc,apple-darwin}
          python3 checks/platforms.py systems

  package:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A program for Linux runs with the C library that it was built on, or a later one.
          - { name: linux-x86_64, runner: ubuntu-22.04 }
          - { name: linux-aarch64, runner: ubuntu-22.04-arm }
          - { name: macos-x86_64, runner: macos-15-intel }
          - { name: macos-aarch64, runner: macos-15 }
          - { name: windows-x86_64, runner: windows-2025, suffix: .exe }
          - { name: windows-aarch64, runner: windows-11-arm, suffix: .exe }
    name: package (${{ matrix.name }})
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    env:
      PROGRAM: target/release/cbqoa-compile${{ matrix.suffix }}
      ARCHIVE: cbqoa-compile-${{ matrix.name }}
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: cargo build --release --locked
      - name: Compile and verify a circuit
        run: |
          "$PROGRAM" examples/problems/graph.txt --target ibm_kingston --qasm out.qasm --report out.json
          "$PROGRAM" verify out.json out.qasm
      # An uploaded file loses its permissions, so the program travels in an archive.
      - name: Pack the program
        run: |
          mkdir dist "$ARCHIVE"
          cp "$PROGRAM" README.md LICENSE NOTICE "$ARCHIVE"
          tar -czf "dist/$ARCHIVE.tar.gz" "$ARCHIVE"
      # The binding uses Python's stable interface, so one wheel serves Python 3.10 and all later versions.
      - uses: PyO3/maturin-action@v1
        with:
          args: --release --locked --out dist --target-dir target/wheel
          manylinux: "2_28"
      - name: Install the wheel, and compile the same circuit with it
        run: |
          python -m pip install --no-index --find-links dist cbqoa
          cbqoa-compile examples/problems/graph.txt --target ibm_kingston --qasm out.wheel.qasm
          cmp out.qasm out.wheel.qasm
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.name }}
          path: dist
          if-no-files-found: error
