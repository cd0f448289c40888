//! The package for Debian, Ubuntu and their kin.

use std::env::consts::{ARCH, OS};
use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Result, bail};
use figure_four_bundler::cargo;
use walkdir::WalkDir;

use super::{Contents, VERSION};
use crate::succeed;

const COMPLETIONS: [(&str, &str, &str); 3] = [
    ("bash", "usr/share/bash-completion/completions", "figure-four"),
    ("fish", "usr/share/fish/vendor_completions.d", "figure-four.fish"),
    ("zsh", "usr/share/zsh/vendor-completions", "_figure-four"),
];

pub fn make(contents: &Contents, package: &Path) -> Result<()> {
    let (root, cpu) = (&contents.root, contents.build.target.cpu.as_str());
    let clap = contents.place("Figure Four.clap", "usr/lib/clap")?;
    contents.place("Figure Four.vst3", "usr/lib/vst3")?;
    let command = contents.place("figure-four", "usr/bin")?;
    contents.place_data("usr/share/vst3/presets", "usr/share/doc/figure-four")?;
    fs::copy(contents.top.join("LICENSE"), root.join("usr/share/doc/figure-four/copyright"))?;

    // The command describes itself. One for another machine cannot, so then this machine's is built.
    let describe = || match (OS, ARCH) == ("linux", cpu) {
        true => Command::new(&command),
        false => {
            let mut native = cargo("run");
            native.args(["--quiet", "--package=figure-four-cli", "--"]);
            native
        }
    };
    for (shell, folder, name) in COMPLETIONS {
        fs::create_dir_all(root.join(folder))?;
        let script = File::create(root.join(folder).join(name))?;
        succeed(describe().args(["completions", shell]).stdout(script))?;
    }
    let pages = root.join("usr/share/man/man1");
    fs::create_dir_all(&pages)?;
    succeed(describe().arg("manual").arg(&pages))?;
    succeed(Command::new("gzip").arg("-9nr").arg(&pages))?;

    let architecture = match cpu {
        "x86_64" => "amd64",
        "aarch64" => "arm64",
        "x86" => "i386",
        "riscv64" => cpu,
        _ => bail!("Debian's name for {cpu} is not known"),
    };
    let glibc = newest_glibc(&fs::read(clap)?).max(newest_glibc(&fs::read(command)?));
    let files = WalkDir::new(root).into_iter().flatten().flat_map(|entry| entry.metadata());
    let kilobytes: u64 = files.map(|file| file.len().div_ceil(1024)).sum();
    // To Debian a tilde marks a version before its release.
    let version = VERSION.replacen('-', "~", 1);
    let control = format!(
        "Package: figure-four
Version: {version}
Architecture: {architecture}
Maintainer: Figure Four
Installed-Size: {kilobytes}
Depends: libc6 (>= 2.{glibc}), libgcc-s1
Recommends: libgl1, libegl1, libx11-6, libx11-xcb1, libxcb1, libxkbcommon-x11-0
Section: sound
Priority: optional
Description: oversampling saturator and clipper, as CLAP, VST3 and a command
 It is built on Candy and Wooley's linear interpolator of 1980. The window
 needs the recommended libraries; the sound and the command do not.
"
    );
    fs::create_dir(root.join("DEBIAN"))?;
    fs::write(root.join("DEBIAN/control"), control)?;
    contents.open_to_all()?;
    // Debian 11 cannot unpack the default of newer systems.
    let flags = ["--root-owner-group", "-Zxz", "-z2", "--build"];
    succeed(Command::new("dpkg-deb").args(flags).args([root, package]).stdout(Stdio::null()))
}

/// The second number of the newest version of the C library that a binary names.
fn newest_glibc(binary: &[u8]) -> u32 {
    let versions = binary.split(|&byte| byte == 0).filter_map(|text| {
        let version = str::from_utf8(text.strip_prefix(b"GLIBC_2.")?).ok()?;
        version.split('.').next()?.parse().ok()
    });
    versions.max().unwrap_or(0)
}
