# Builds the installer of each platform. The build installs it and runs its self-test.
name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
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
      # The reference studies are not part of the project, so the tests that need them skip.
      - name: Test the source
        run: CI=false python installer/start.py --test
      - name: Test the solver with other numbers of processors
        if: runner.os == 'Linux'
        run: CI=false .ci/other-processors
