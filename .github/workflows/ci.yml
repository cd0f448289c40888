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

env:
  CARGO_TERM_COLOR: always
  # The workspace's rust-version, so that a new release's lints cannot fail an old commit.
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A Linux archive needs a C library as new as its builder's, so the builder is an old one.
          - { os: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { os: windows-latest, target: x86_64-pc-windows-msvc }
          - { os: windows-latest, target: aarch64-pc-windows-msvc }
          - os: macos-latest
            target: universal-apple-darwin
            parts: aarch64-apple-darwin x86_64-apple-darwin
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - name: Install Rust
        run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - name: Add the archive's targets
        run: rustup target add ${{ matrix.parts || matrix.target }}
      - uses: Swatinem/rust-cache@v2
        with:
          key: ${{ matrix.target }}
      - name: Lint
        run: |
          cargo fmt --all --check
          cargo clippy --workspace --all-targets --locked -- -D warnings
      - name: Test
        run: |
          cargo test --workspace --locked
          cargo test --workspace --locked --lib -- --skip editor::
      - name: Test the release build
        run: |
          cargo test --workspace --locked --test tasks --test targets -- --ignored
          FIGURE_FOUR_BUNDLES=$GITHUB_WORKSPACE/target/bundled \
            cargo test --workspace --locked --test bundles --test guarded
      - name: Package
        run: |
          # The tests leave an archive of their own.
          rm -rf target/package
          cargo xtask package --target ${{ matrix.target }}
      - uses: actions/upload-artifact@v4
        with:
          name: figure-four-${{ matrix.target }}
          path: target/package/*.zip
          if-no-files-found: error
      - name: Install the standalone build's libraries
        if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install --yes libasound2-dev libjack-jackd2-dev
      - name: Build the standalone
        run: cargo build --locked --package figure-four --features standalone --bin figure-four-standalone

  page:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - name: Install Rust
        run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --target wasm32-unknown-unknown
      - uses: Swatinem/rust-cache@v2
      - run: cargo xtask web
      - uses: actions/upload-pages-artifact@v3
        with:
          path: target/web

  # In the repository's settings, Pages must have GitHub Actions as its source, and the
  # github-pages environment must allow tags.
  publish-page:
    if: github.ref_type == 'tag'
    needs: [page, release]
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v4

  release:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: figure-four-*
          merge-multiple: true
      - name: Check that the tag names the archives' version
        run: |
          if [[ ! -f figure-four-${GITHUB_REF_NAME#v}-macos-universal.zip ]]; then
            echo "::error::The tag $GITHUB_REF_NAME is not the version in Cargo.toml."
            exit 1
          fi
      - name: Publish the archives and their checksums
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum -- *.zip > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" ./*.zip SHA256SUMS --verify-tag \
            --title "Figure Four ${GITHUB_REF_NAME#v}" \
            --prerelease="$([[ $GITHUB_REF_NAME == *-* ]] && echo true || echo false)" \
            --notes "Unpack the archive for your system, and follow docs/install.md in it."
