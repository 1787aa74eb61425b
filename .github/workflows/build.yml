# Runs the checks, and builds the installer of each platform. The build installs it and runs its self-test.
name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  # The reference studies are not in the repository, and in CI a test that lacks them fails. So those are deselected.
  PYTEST_ADDOPTS: -k "not needs_cases"

jobs:
  check:
    name: Check, without the reference studies
    runs-on: ubuntu-24.04
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Say what is left out
        run: echo "::notice::The tests against the published cases of Tulipa, IARA and PyPSA do not run here. See CONTRIBUTING.md."
      - run: .ci/run

  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install the libraries that the Linux build takes along
        if: runner.os == 'Linux'
        run: sudo apt-get update && xargs sudo apt-get install -y xvfb < installer/linux/packages.txt
      - name: Install NSIS
        if: runner.os == 'Windows'
        run: choco upgrade nsis --yes --no-progress
      - name: Build, install and self-test
        run: ${{ runner.os == 'Linux' && 'xvfb-run' || '' }} python installer/start.py --build
      - uses: actions/upload-artifact@v4
        with:
          name: tulipa-desktop-${{ runner.os }}
          path: dist/tulipa-desktop-*
          if-no-files-found: error
      - name: Test the source, without the reference studies
        if: runner.os != 'Linux'
        run: python installer/start.py --test
