//! Copies the bundles and the VST3 presets to the user's standard plugin folders, and removes them.

use std::path::{Path, PathBuf};
use std::{fs, io};

use anyhow::{Context, Result};
use figure_four_bundler::{Build, Bundles, Format, vstpreset};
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
    Ok([Bundles::in_dir(base.join(clap)).clap, Bundles::in_dir(base.join(vst3)).vst3])
}

/// Where VST3 hosts look for this user's presets.
fn preset_folder() -> Result<PathBuf> {
    let base = if cfg!(windows) {
        dirs::data_dir().map(|data| data.join("VST3 Presets"))
    } else if cfg!(target_os = "macos") {
        dirs::home_dir().map(|home| home.join("Library/Audio/Presets"))
    } else {
        dirs::home_dir().map(|home| home.join(".vst3/presets"))
    };
    Ok(base.context("this user has no home folder")?.join(vstpreset::FOLDER))
}

pub fn install() -> Result<()> {
    let bundles = Build::default().given_or_built()?;
    for (format, destination) in [Format::Clap, Format::Vst3].into_iter().zip(destinations()?) {
        replace(bundles.path(format), &destination)
            .with_context(|| format!("cannot install {}", destination.display()))?;
        println!("Installed {}", destination.display());
    }
    let folder = preset_folder()?;
    let taken = vstpreset::write(&folder)
        .with_context(|| format!("cannot write in {}", folder.display()))?;
    println!("Installed the factory's presets in {}", folder.display());
    for path in taken {
        println!("Kept your own {}", path.display());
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
    let folder = preset_folder()?;
    if vstpreset::remove(&folder).with_context(|| format!("cannot clear {}", folder.display()))? > 0
    {
        println!("Removed the factory's presets from {}", folder.display());
        // Each goes only if it is empty.
        _ = folder.ancestors().take(3).try_for_each(fs::remove_dir);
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
            fs::create_dir_all(&target)?;
        } else {
            fs::copy(entry.path(), &target)?;
        }
    }
    Ok(())
}
