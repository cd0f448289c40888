//! What each system's hosts expect to find in a bundle.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use figure_four_params::CLAP_ID;

use crate::bundles::{Format, NAME};
use crate::target::{System, Target};

/// The oldest macOS that the binaries are built for: the first one for Apple's own processors.
pub(crate) const OLDEST_MACOS: &str = "11.0";

/// Writes one bundle around the library, in place of any that is there.
pub(crate) fn write(bundle: &Path, format: Format, target: &Target, library: &Path) -> Result<()> {
    // Writing over the old library would crash a host that has it loaded.
    if bundle.is_dir() {
        fs::remove_dir_all(bundle)?;
    } else if bundle.exists() {
        fs::remove_file(bundle)?;
    }
    let path = library_in(bundle, format, target);
    fs::create_dir_all(path.parent().context("the library is in no folder")?)?;
    fs::copy(library, path)?;
    if target.system == System::MacOs {
        fs::write(bundle.join("Contents/Info.plist"), info_plist(format))?;
        fs::write(bundle.join("Contents/PkgInfo"), "BNDL????")?;
    }
    Ok(())
}

fn library_in(bundle: &Path, format: Format, target: &Target) -> PathBuf {
    let name = &*NAME;
    let inside = match (target.system, format, target.cpu.as_str()) {
        (System::MacOs, ..) => format!("MacOS/{name}"),
        (_, Format::Clap, _) => return bundle.into(),
        (System::Windows, _, "aarch64") => format!("arm64-win/{name}.vst3"),
        (System::Windows, _, cpu) => format!("{cpu}-win/{name}.vst3"),
        (System::Linux, _, "x86") => format!("i386-linux/{name}.so"),
        (System::Linux, _, cpu) => format!("{cpu}-linux/{name}.so"),
    };
    bundle.join("Contents").join(inside)
}

fn info_plist(format: Format) -> String {
    // A host may load both formats, and macOS tells bundles apart by their identifiers.
    let identifier = match format {
        Format::Clap => format!("{CLAP_ID}.clap"),
        Format::Vst3 => format!("{CLAP_ID}.vst3"),
    };
    // Apple allows only numbers here, so a suffix such as `-beta.1` is left out.
    let version = concat!(
        env!("CARGO_PKG_VERSION_MAJOR"),
        ".",
        env!("CARGO_PKG_VERSION_MINOR"),
        ".",
        env!("CARGO_PKG_VERSION_PATCH"),
    );
    let entries = [
        ("CFBundleExecutable", NAME.as_str()),
        ("CFBundleIdentifier", &identifier),
        ("CFBundleInfoDictionaryVersion", "6.0"),
        ("CFBundleName", NAME.as_str()),
        ("CFBundlePackageType", "BNDL"),
        ("CFBundleShortVersionString", version),
        ("CFBundleVersion", version),
        ("LSMinimumSystemVersion", OLDEST_MACOS),
    ];
    let entries = entries
        .map(|(key, value)| format!("  <key>{key}</key><string>{value}</string>\n"))
        .concat();
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<dict>
{entries}  <key>NSHighResolutionCapable</key><true/>
</dict>
</plist>
"#
    )
}
