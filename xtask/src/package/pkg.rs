//! The installer for macOS. It is signed only if the environment names keys in the keychain.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use anyhow::{Result, ensure};

use super::{Contents, VERSION};
use crate::succeed;

const BUNDLES: [(&str, &str); 2] = [
    ("Figure Four.clap", "Library/Audio/Plug-Ins/CLAP"),
    ("Figure Four.vst3", "Library/Audio/Plug-Ins/VST3"),
];

pub fn make(contents: &Contents, package: &Path) -> Result<()> {
    let identity = |name: &str| env::var(name).ok().filter(|it| !it.is_empty());
    for (name, folder) in BUNDLES.into_iter().chain([("figure-four", "usr/local/bin")]) {
        let code = contents.place(name, folder)?;
        if let Some(identity) = identity("MACOS_APPLICATION_IDENTITY") {
            let flags = ["--force", "--timestamp", "--options=runtime", "--sign", &identity];
            succeed(Command::new("codesign").args(flags).arg(code))?;
        }
    }
    contents.place_data("Library/Audio/Presets", "usr/local/share/doc/figure-four")?;
    contents.open_to_all()?;

    // Otherwise the installer would update any copy that it finds, such as one in Downloads.
    let components = BUNDLES.map(|(name, folder)| {
        format!(
            "<dict><key>RootRelativeBundlePath</key><string>{folder}/{name}</string>\
             <key>BundleIsRelocatable</key><false/><key>BundleIsVersionChecked</key><false/>\
             <key>BundleOverwriteAction</key><string>upgrade</string></dict>"
        )
    });
    let list = contents.root.with_extension("plist");
    let head = r#"<?xml version="1.0" encoding="UTF-8"?><plist version="1.0">"#;
    fs::write(&list, format!("{head}<array>{}</array></plist>", components.concat()))?;

    let mut pkgbuild = Command::new("pkgbuild");
    pkgbuild.arg("--root").arg(&contents.root);
    pkgbuild.arg("--component-plist").arg(list);
    pkgbuild.args(["--quiet", "--install-location", "/", "--version", VERSION]);
    pkgbuild.args(["--identifier", "audio.figure-four.figure-four"]);
    let built = contents.root.with_extension("pkg");
    succeed(pkgbuild.arg(&built))?;

    let Some(identity) = identity("MACOS_INSTALLER_IDENTITY") else {
        return spare_permissions(&built, package);
    };
    // Flattening drops a signature, so that comes last.
    let unsigned = contents.root.with_extension("unsigned.pkg");
    spare_permissions(&built, &unsigned)?;
    let flags = ["--timestamp", "--sign", &identity];
    succeed(Command::new("productsign").args(flags).args([&unsigned, package]))
}

/// As `pkgbuild` makes it, a package gives its own owner and permissions to folders that exist, such
/// as a `/usr/local/bin` that Homebrew has handed to the user. No flag turns that off.
fn spare_permissions(built: &Path, package: &Path) -> Result<()> {
    const SPARING: &str = r#"overwrite-permissions="false""#;
    let folder = built.with_extension("expanded");
    succeed(Command::new("pkgutil").arg("--expand").args([built, &folder]))?;
    let path = folder.join("PackageInfo");
    let info = fs::read_to_string(&path)?.replace(r#"overwrite-permissions="true""#, SPARING);
    ensure!(info.contains(SPARING), "pkgbuild wrote no overwrite-permissions to turn off");
    fs::write(path, info)?;
    succeed(Command::new("pkgutil").arg("--flatten").args([&folder, package]))
}
