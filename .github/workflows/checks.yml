name: Checks

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: .ci/run

  portability:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
      - run: sudo apt-get update
      - run: >-
          sudo apt-get install -y --no-install-recommends gfortran
          clang libc++-dev libc++abi-dev libomp-dev libclang-rt-dev
          g++-aarch64-linux-gnu gfortran-aarch64-linux-gnu qemu-user
          g++-mingw-w64-x86-64-posix gfortran-mingw-w64-x86-64-posix wine wine64
      - run: make test-shared
      - run: make test-clang
      - run: make test-threads
      - run: make test-arm
      - run: make test-windows
      - run: make test-packages
