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
          # A Linux build needs a C library as new as its builder's, so it runs in an old container.
          - { os: ubuntu-24.04, container: "ubuntu:22.04", target: x86_64-unknown-linux-gnu }
          - { os: ubuntu-24.04-arm, container: "ubuntu:22.04", target: aarch64-unknown-linux-gnu }
          - { os: windows-latest, target: x86_64-pc-windows-msvc }
          - os: macos-latest
            target: universal-apple-darwin
            parts: aarch64-apple-darwin x86_64-apple-darwin
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 90
    defaults:
      run:
        shell: bash
    steps:
      - name: Fill the container
        if: matrix.container
        run: |
          apt-get update
          DEBIAN_FRONTEND=noninteractive apt-get install --yes --no-install-recommends \
            build-essential ca-certificates curl git unzip zstd
          curl --proto =https --silent --show-error --fail https://sh.rustup.rs |
            sh -s -- -y --default-toolchain none
          echo "$HOME/.cargo/bin" >> "$GITHUB_PATH"
      - name: Install NSIS
        if: runner.os == 'Windows'
        run: |
          choco install nsis --yes --no-progress
          echo 'C:\Program Files (x86)\NSIS' >> "$GITHUB_PATH"
      - uses: actions/checkout@v4
      - name: Install Rust
        run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - name: Add the archive's targets
        run: rustup target add ${{ matrix.parts || matrix.target }}
      - uses: Swatinem/rust-cache@v2
        with:
          key: ${{ matrix.target }}
      - name: Lint
        if: matrix.target == 'x86_64-unknown-linux-gnu'
        run: .ci/checks lints
      - name: Build the API docs
        if: matrix.target == 'x86_64-unknown-linux-gnu'
        run: .ci/checks api_docs
      - name: Test
        run: .ci/checks tests
      - name: Run the unit tests
        run: .ci/checks unit_tests
      - name: Test the release build
        run: .ci/checks release_bundles
      - name: Test installing and packaging
        run: .ci/checks installing_and_packaging
      - name: Take Apple's signing keys, if they are given
        if: runner.os == 'macOS' && github.ref_type == 'tag'
        env:
          KEYS: ${{ secrets.MACOS_KEYS_P12_BASE64 }}
          PASSWORD: ${{ secrets.MACOS_KEYS_PASSWORD }}
        run: |
          [[ -n $KEYS ]] || exit 0
          base64 --decode <<< "$KEYS" > "$RUNNER_TEMP/keys.p12"
          security create-keychain -p "$PASSWORD" signing.keychain
          security set-keychain-settings signing.keychain
          security unlock-keychain -p "$PASSWORD" signing.keychain
          security list-keychains -d user -s signing.keychain
          security import "$RUNNER_TEMP/keys.p12" -k signing.keychain -P "$PASSWORD" -A
          security set-key-partition-list -S apple-tool:,apple: -k "$PASSWORD" signing.keychain > /dev/null
          echo "MACOS_APPLICATION_IDENTITY=Developer ID Application" >> "$GITHUB_ENV"
          echo "MACOS_INSTALLER_IDENTITY=Developer ID Installer" >> "$GITHUB_ENV"
      - name: Package
        run: |
          # The tests leave packages of their own.
          rm -rf target/package
          cargo xtask package --target ${{ matrix.target }}
          # A missing tool only gets a warning, but a release needs the installer too.
          files=(target/package/*)
          ((${#files[@]} == 2))
      - name: Have Apple notarise a signed installer
        if: env.MACOS_INSTALLER_IDENTITY
        env:
          ACCOUNT: ${{ secrets.APPLE_ID }}
          TEAM: ${{ secrets.APPLE_TEAM_ID }}
          PASSWORD: ${{ secrets.APPLE_APP_PASSWORD }}
        run: |
          [[ -n $ACCOUNT ]] || exit 0
          xcrun notarytool submit target/package/*.pkg --wait \
            --apple-id "$ACCOUNT" --team-id "$TEAM" --password "$PASSWORD"
          xcrun stapler staple target/package/*.pkg
      - uses: actions/upload-artifact@v4
        with:
          name: figure-four-${{ matrix.target }}
          path: target/package/*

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
          # The default of one day would not outlast a second try at publishing.
          retention-days: 30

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
      - name: Publish the archives, the installers and their checksums
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum -- figure-four-* > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" ./figure-four-* SHA256SUMS --verify-tag \
            --title "Figure Four ${GITHUB_REF_NAME#v}" \
            --prerelease="$([[ $GITHUB_REF_NAME == *-* ]] && echo true || echo false)" \
            --notes "Run the installer for your system, or unpack its archive and follow docs/install.md."
