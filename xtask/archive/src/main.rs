//! The last steps of `cargo xtask package` and `cargo xtask web`, which run it in the workspace. It
//! is a program of its own, so that no other task builds its crates.

mod notices;
#[cfg(feature = "page")]
mod page;

use std::env;
use std::fs::{self, File};
use std::path::Path;

use anyhow::{Context, Result, bail};
use walkdir::WalkDir;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["notices", folder, ref selection @ ..] => {
            let path = Path::new(folder).join("THIRD-PARTY-NOTICES.txt");
            Ok(fs::write(path, notices::collect(selection)?)?)
        }
        ["zip", folder, archive] => zip(folder.as_ref(), archive.as_ref())
            .with_context(|| format!("cannot write {archive}")),
        #[cfg(feature = "page")]
        ["bind", module, folder] => page::bind(module.as_ref(), folder.as_ref()),
        #[cfg(feature = "page")]
        ["serve", folder] => page::serve(folder.as_ref()),
        _ => bail!("run it through `cargo xtask package` or `cargo xtask web`"),
    }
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
