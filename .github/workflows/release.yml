# On a version tag: builds the binaries and the tarball, runs the demo with each binary on its own system, and publishes.
name: release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: ./task test
      - run: ./task package
      - name: Compile
        run: |
          for target in x86_64-unknown-linux-gnu aarch64-unknown-linux-gnu aarch64-apple-darwin x86_64-pc-windows-msvc; do
            ./task compile --target "$target"
          done
          rm -r dist/nearfar-bundle
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: dist/nearfar-*

  # No checkout here: a binary must hold everything but BLAS.
  demo:
    needs: build
    strategy:
      fail-fast: false
      matrix:
        include:
          - { runner: ubuntu-24.04, binary: nearfar-x86_64-unknown-linux-gnu }
          - { runner: ubuntu-24.04-arm, binary: nearfar-aarch64-unknown-linux-gnu }
          - { runner: macos-15, binary: nearfar-aarch64-apple-darwin }
          - { runner: windows-2022, binary: nearfar-x86_64-pc-windows-msvc.exe }
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: release
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y libopenblas0-pthread libvulkan1 mesa-vulkan-drivers
      - if: runner.os == 'macOS'
        run: brew install openblas
      - if: runner.os == 'Windows'
        run: |
          "$CONDA/Scripts/conda.exe" create -y -p C:/openblas --override-channels -c conda-forge libopenblas
          printf '%s\n' 'C:\openblas\Library\bin' >> "$GITHUB_PATH"
          printf '%s\n' 'NEARFAR_BLAS=C:\openblas\Library\bin\openblas.dll' >> "$GITHUB_ENV"
      - name: Run the demo
        env:
          BINARY: ${{ matrix.binary }}
        run: |
          chmod +x "$BINARY"
          "./$BINARY" doctor
          "./$BINARY" demo -o demo
          test -s demo/report.html

  publish:
    if: github.ref_type == 'tag'
    needs: demo
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: release
      - env:
          GH_TOKEN: ${{ github.token }}
        run: |
          sha256sum nearfar-* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --generate-notes nearfar-* SHA256SUMS
