//! Copies the bundles to the user's standard plugin folders, and removes them.

use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result};
use figure_four_bundler::{Build, Bundles, Format};
use walkdir::WalkDir;

/// Where the CLAP and the VST3 go: the per-user folders that the two standards name.
fn destinations() -> Result<[PathBuf; 2]> {
    let home = || dirs::home_dir().context("this user has no home folder");
    let (base, [clap, vst3]) = if cfg!(windows) {
        let local = dirs::data_local_dir().context("this user has no AppData folder")?;
        (local.join("Programs").join("Common"), ["CLAP", "VST3"])
    } else if cfg!(target_os = "macos") {
        (home()?.join("Library/Audio/Plug-Ins"), ["CLAP", "VST3"])
    } else {
        (home()?, [".clap", ".vst3"])
    };
    Ok([
        Bundles::in_dir(base.join(clap)).clap,
        Bundles::in_dir(base.join(vst3)).vst3,
    ])
}

pub fn install() -> Result<()> {
    let bundles = Build::default().given_or_built()?;
    for (format, destination) in [Format::Clap, Format::Vst3]
        .into_iter()
        .zip(destinations()?)
    {
        replace(bundles.path(format), &destination)
            .with_context(|| format!("cannot install {}", destination.display()))?;
        println!("Installed {}", destination.display());
    }
    println!("Rescan the plugins in your host to see Figure Four.");
    Ok(())
}

pub fn uninstall() -> Result<()> {
    for path in destinations()? {
        let removed = match path.symlink_metadata() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                println!("Nothing at {}", path.display());
                continue;
            }
            Ok(metadata) if metadata.is_dir() => fs::remove_dir_all(&path),
            _ => fs::remove_file(&path),
        };
        removed.with_context(|| format!("cannot remove {}", path.display()))?;
        println!("Removed {}", path.display());
    }
    Ok(())
}

/// Copies beside the destination and then swaps by renaming. Writing over a library would crash a
/// host that has it loaded, and a failed copy would leave no plugin at all.
pub fn replace(bundle: &Path, destination: &Path) -> Result<()> {
    let folder = destination.parent().context("it is in no folder")?;
    fs::create_dir_all(folder)?;
    let staging = tempfile::tempdir_in(folder)?;
    let [new, old] = ["new", "old"].map(|name| staging.path().join(name));
    copy(bundle, &new)?;
    if destination.symlink_metadata().is_ok() {
        fs::rename(destination, &old)
            .context("the old version cannot be moved; close the host that uses it")?;
    }
    fs::rename(&new, destination).inspect_err(|_| drop(fs::rename(&old, destination)))?;
    Ok(())
}

/// Copies a file, or a folder with all that is in it.
pub fn copy(from: &Path, to: &Path) -> Result<()> {
    for entry in WalkDir::new(from) {
        let entry = entry?;
        let mut target = to.to_owned();
        target.extend(entry.path().strip_prefix(from)?);
        if entry.file_type().is_dir() {
            fs::create_dir(&target)?;
        } else {
            fs::copy(entry.path(), &target)?;
        }
    }
    Ok(())
}
