# Builds the server and a .vsix for each platform. A tag such as v0.1.0 also drafts a release of them.
# This workflow has not been run yet.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # With musl the program is static, and runs on any distribution.
          - { platform: linux-x64, target: x86_64-unknown-linux-musl, os: ubuntu-24.04 }
          - { platform: linux-arm64, target: aarch64-unknown-linux-musl, os: ubuntu-24.04-arm }
          - { platform: darwin-x64, target: x86_64-apple-darwin, os: macos-latest }
          - { platform: darwin-arm64, target: aarch64-apple-darwin, os: macos-latest }
          - { platform: win32-x64, target: x86_64-pc-windows-msvc, os: windows-latest, suffix: .exe }
          - { platform: win32-arm64, target: aarch64-pc-windows-msvc, os: windows-latest, suffix: .exe }
    runs-on: ${{ matrix.os }}
    env:
      PLATFORM: ${{ matrix.platform }}
      TARGET: ${{ matrix.target }}
      EXPRESS_LSP: target/${{ matrix.target }}/release/express-lsp${{ matrix.suffix }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22

      - name: Check that the tag is the version
        if: github.ref_type == 'tag'
        run: |
          server=$(sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
          extension=$(node -p "require('./editors/vscode/package.json').version")
          if [[ $GITHUB_REF_NAME != "v$server" || $server != "$extension" ]]; then
            echo "::error::The tag is $GITHUB_REF_NAME, the server $server and the extension $extension"
            exit 1
          fi

      - name: Install musl
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y musl-tools
          echo "CC_${TARGET//-/_}=musl-gcc" >>"$GITHUB_ENV"

      - name: Need no Visual C++ runtime
        if: runner.os == 'Windows'
        run: echo "RUSTFLAGS=-C target-feature=+crt-static" >>"$GITHUB_ENV"

      - name: Build the server
        run: |
          rustup toolchain install stable --profile minimal --target "$TARGET" --no-self-update
          cargo +stable build --release --locked --target "$TARGET"

      - name: Try it, where this machine can run it
        if: matrix.platform != 'darwin-x64' && matrix.platform != 'win32-arm64'
        run: '"$EXPRESS_LSP" check schemas'

      - name: Package
        run: |
          mkdir dist stage
          cp "$EXPRESS_LSP" LICENSE stage
          if [[ $RUNNER_OS == Windows ]]; then
            (cd stage && 7z a "../dist/express-lsp-$PLATFORM.zip" .)
          else
            tar -czf "dist/express-lsp-$PLATFORM.tar.gz" -C stage express-lsp LICENSE
          fi
          npm ci --prefix editors/vscode
          npm run --prefix editors/vscode package -- --target "$PLATFORM" --out "dist/express-lsp-$PLATFORM.vsix"

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.platform }}
          path: dist
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
        run: |
          sha256sum express-lsp-* >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --generate-notes express-lsp-* SHA256SUMS
