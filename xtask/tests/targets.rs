//! Bundles and archives for systems whose linkers are not at hand. Scripts stand in for the
//! compiler and for Apple's tools, so these tests show what goes where, and not that it runs.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

/// Builds files that hold their target's name and the oldest macOS, and leaves the rest to Cargo.
const CARGO: &str = r#"
case $1 in
  metadata) echo "{\"target_directory\": \"$SCRATCH/target\"}" ;;
  build) while [ $# -gt 0 ]; do
      if [ "$1" = --target ]; then
        mkdir -p "$SCRATCH/$2"
        for file in libfigure_four_plugin.so libfigure_four_plugin.dylib figure_four_plugin.dll figure-four figure-four.exe; do
          echo "$2" $MACOSX_DEPLOYMENT_TARGET >"$SCRATCH/$2/$file"
          echo "{\"filenames\": [\"$SCRATCH/$2/$file\"]}"
        done
      fi
      shift
    done ;;
  *) CARGO=$REAL_CARGO exec "$REAL_CARGO" "$@" ;;
esac"#;
const LIPO: &str = r#"[ "$1 $4" = "-create -output" ] && cat "$2" "$3" >"$5""#;
/// A signature covers the property list, so that has to be there first.
const CODESIGN: &str = r#"
[ -f "$4" ] || [ -f "$4/Contents/Info.plist" ] && basename "$4" >>"$SCRATCH/signed""#;
/// The package is the attribute that the real one writes, its arguments and a list of its files.
const PKGBUILD: &str = r#"
for package; do :; done
[ "$1" = --root ] && cd "$2" &&
  { echo 'overwrite-permissions="true"' "$@"; find . -type f; } >"$package""#;
const PKGUTIL: &str = r#"
case $1 in
  --expand) mkdir "$3" && cp "$2" "$3/PackageInfo" ;;
  --flatten) cp "$2/PackageInfo" "$3" ;;
esac"#;
const PRODUCTSIGN: &str = r#"[ "$2" = --sign ] && { cat "$4"; echo "signed by $3"; } >"$5""#;

struct Scratch(TempDir);

impl Scratch {
    fn new() -> Self {
        let scratch = Self(TempDir::new().unwrap());
        for (name, text) in [
            ("cargo", CARGO),
            ("lipo", LIPO),
            ("codesign", CODESIGN),
            ("pkgutil", PKGUTIL),
            ("productsign", PRODUCTSIGN),
        ] {
            scratch.script(name, text);
        }
        // The real one would refuse these files.
        if cfg!(target_os = "macos") {
            scratch.script("pkgbuild", PKGBUILD);
        }
        scratch
    }

    fn script(&self, name: &str, text: &str) {
        // A shell writes it. A file that this process held open while another test started a
        // program would be too busy to run.
        let mut shell = Command::new("sh");
        shell.args(["-c", r#"printf '#!/bin/sh\n%s\n' "$1" >"$0""#]);
        assert!(shell.arg(self.path(name)).arg(text).status().unwrap().success());
        fs::set_permissions(self.path(name), PermissionsExt::from_mode(0o755)).unwrap();
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    #[track_caller]
    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).expect(name)
    }

    fn command(&self, task: &str, target: &str) -> Command {
        let path = format!("{}:{}", self.0.path().display(), std::env::var("PATH").unwrap());
        let mut command = Command::new(env!("CARGO_BIN_EXE_xtask"));
        command
            .args([task, "--target", target])
            .env("PATH", path)
            .env("SCRATCH", self.0.path())
            .env("CARGO", self.path("cargo"))
            .env("REAL_CARGO", env!("CARGO"))
            .env_remove("MACOSX_DEPLOYMENT_TARGET")
            .env_remove("MACOS_INSTALLER_IDENTITY");
        command
    }

    fn try_xtask(&self, task: &str, target: &str) -> Output {
        self.command(task, target).output().unwrap()
    }

    #[track_caller]
    fn xtask(&self, task: &str, target: &str) {
        let output = self.try_xtask(task, target);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
}

#[test]
fn each_target_gets_the_vst3_folder_that_its_hosts_search() {
    let scratch = Scratch::new();
    for (target, library) in [
        ("x86_64-pc-windows-msvc", "x86_64-win/Figure Four.vst3"),
        ("aarch64-pc-windows-msvc", "arm64-win/Figure Four.vst3"),
        ("i686-pc-windows-gnu", "x86-win/Figure Four.vst3"),
        ("aarch64-unknown-linux-gnu", "aarch64-linux/Figure Four.so"),
        ("i686-unknown-linux-gnu", "i386-linux/Figure Four.so"),
    ] {
        scratch.xtask("bundle", target);
        for file in ["clap".into(), format!("vst3/Contents/{library}")] {
            let code = scratch.read(&format!("target/{target}/bundled/Figure Four.{file}"));
            assert_eq!(code.trim(), target);
        }
    }
}

#[test]
#[ignore = "builds the archive's crates, and needs unzip"]
fn the_macos_archive_is_universal_and_signed_and_carries_our_identifier_and_version() {
    let (scratch, version) = (Scratch::new(), env!("CARGO_PKG_VERSION"));
    let output = scratch.try_xtask("package", "universal-apple-darwin");
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{message}");
    assert!(cfg!(target_os = "macos") || message.contains("pkgbuild is not on PATH"));
    let top = format!("figure-four-{version}-macos-universal");
    let unzip = Command::new("unzip")
        .arg("-q")
        .arg(scratch.path(&format!("target/package/{top}.zip")))
        .current_dir(&scratch.0)
        .status();
    assert!(unzip.unwrap().success());
    let read = |name: &str| scratch.read(&format!("{top}/{name}"));

    let both = "aarch64-apple-darwin 11.0\nx86_64-apple-darwin 11.0\n";
    assert_eq!(read("figure-four"), both);
    for format in ["clap", "vst3"] {
        let contents = format!("Figure Four.{format}/Contents");
        assert_eq!(read(&format!("{contents}/MacOS/Figure Four")), both);
        let list = read(&format!("{contents}/Info.plist"));
        for (key, value) in [
            ("CFBundleExecutable", "Figure Four"),
            ("CFBundleIdentifier", &format!("audio.figure-four.figure-four.{format}")),
            ("CFBundleVersion", version.split('-').next().unwrap()),
            ("LSMinimumSystemVersion", "11.0"),
        ] {
            let entry = format!("<key>{key}</key><string>{value}</string>");
            assert!(list.contains(&entry), "no {entry} in {list}");
        }
    }
    assert_eq!(scratch.read("signed"), "Figure Four.clap\nFigure Four.vst3\nfigure-four\n");
    let notices = read("THIRD-PARTY-NOTICES.txt");
    assert!(notices.contains("\nobjc2 v") && !notices.contains("\nx11rb v"));
    assert!(!notices.contains("accesskit_macos"), "it can use a class that the window has freed");

    scratch.script("pkgbuild", PKGBUILD);
    scratch.xtask("package", "universal-apple-darwin");
    let package = scratch.read(&format!("target/package/{top}.pkg"));
    assert!(package.starts_with(r#"overwrite-permissions="false""#) && !package.contains("signed"));
    for file in [
        "./Library/Audio/Plug-Ins/CLAP/Figure Four.clap/Contents/MacOS/Figure Four\n",
        "./Library/Audio/Plug-Ins/VST3/Figure Four.vst3/Contents/Info.plist\n",
        "./Library/Audio/Presets/Figure Four/Figure Four/Warm Bus.vstpreset\n",
        "./usr/local/bin/figure-four\n",
    ] {
        assert!(package.contains(file), "no {file} in {package}");
    }

    let mut signing = scratch.command("package", "universal-apple-darwin");
    assert!(signing.env("MACOS_INSTALLER_IDENTITY", "us").status().unwrap().success());
    let package = scratch.read(&format!("target/package/{top}.pkg"));
    assert!(package.contains(r#"="false""#) && package.ends_with("signed by us\n"));
}

#[test]
#[ignore = "builds the archive's crates"]
fn windows_on_arm_gets_no_installer_that_would_replace_the_x86_64_plugins() {
    let scratch = Scratch::new();
    scratch.script("makensis", r#"touch "$SCRATCH/ran""#);
    scratch.xtask("package", "aarch64-pc-windows-msvc");
    assert!(!scratch.path("ran").exists());
}

#[test]
fn current_bundles_stay_untouched_and_a_failed_tool_is_named() {
    let scratch = Scratch::new();
    scratch.xtask("bundle", "universal-apple-darwin");
    scratch.xtask("bundle", "universal-apple-darwin");
    assert_eq!(scratch.read("signed").lines().count(), 2);

    scratch.script("lipo", "exit 3");
    for (target, cause) in [
        ("universal-apple-darwin", "lipo failed"),
        ("wasm32-wasip1", "expected a target for Linux, macOS or Windows"),
    ] {
        let output = scratch.try_xtask("bundle", target);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && message.contains(cause), "{message}");
    }
}
