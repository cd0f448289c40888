//! The archive that users download.

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs::{self, File};
use std::path::Path;

use anyhow::{Context, Result};
use figure_four_tests::{bundle, workspace_root};
use walkdir::WalkDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::install::copy;
use crate::notices;

pub fn run() -> Result<()> {
    let name = format!("figure-four-{}-{OS}-{ARCH}", env!("CARGO_PKG_VERSION"));
    let bundles = bundle()?;
    crate::cargo("build --release --package figure-four-cli")?;
    let command = crate::target_dir("release")?.join(format!("figure-four{EXE_SUFFIX}"));

    let dir = crate::target_dir("package")?;
    let staging = tempfile::tempdir_in(&dir)?;
    let top = staging.path().join(&name);
    fs::create_dir(&top)?;
    // The manual comes along, with the pictures and presets that it links to.
    let texts = ["LICENSE", "README.md", "docs", "assets"].map(|name| workspace_root().join(name));
    for path in [&bundles.clap, &bundles.vst3, &command]
        .into_iter()
        .chain(&texts)
    {
        let to = top.join(path.file_name().unwrap_or_default());
        copy(path, &to).with_context(|| format!("cannot pack {}", path.display()))?;
    }
    fs::write(top.join("THIRD-PARTY-NOTICES.txt"), notices::collect()?)?;

    let (draft, archive) = (
        staging.path().join("draft"),
        dir.join(format!("{name}.zip")),
    );
    zip(&top, &draft).with_context(|| format!("cannot write {}", archive.display()))?;
    fs::rename(draft, &archive)?;
    println!("Packed {}", archive.display());
    Ok(())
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
