//! Adds the third-party notices to a folder, and packs it into a ZIP file. `cargo xtask package`
//! runs it in the workspace. It is a program of its own, so that no other task builds its crates.

mod notices;

use std::env;
use std::fs::{self, File};
use std::path::Path;

use anyhow::{Context, Result, bail};
use walkdir::WalkDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

fn main() -> Result<()> {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let [folder, archive, targets @ ..] = &arguments[..] else {
        bail!("usage: figure-four-archive FOLDER ARCHIVE [TARGET]...");
    };
    let (folder, archive) = (Path::new(folder), Path::new(archive));
    fs::write(
        folder.join("THIRD-PARTY-NOTICES.txt"),
        notices::collect(targets)?,
    )?;
    zip(folder, archive).with_context(|| format!("cannot write {}", archive.display()))
}

fn zip(top: &Path, archive: &Path) -> Result<()> {
    let mut writer = ZipWriter::new(File::create(archive)?);
    for entry in WalkDir::new(top).sort_by_file_name() {
        let entry = entry?;
        let name = entry.path().strip_prefix(top.parent().unwrap_or(top))?;
        let options = SimpleFileOptions::default();
        #[cfg(unix)]
        let options =
            options.unix_permissions(std::os::unix::fs::MetadataExt::mode(&entry.metadata()?));
        if entry.file_type().is_dir() {
            writer.add_directory_from_path(name, options)?;
        } else {
            writer.start_file_from_path(name, options)?;
            std::io::copy(&mut File::open(entry.path())?, &mut writer)?;
        }
    }
    Ok(writer.finish()?.sync_all()?)
}
