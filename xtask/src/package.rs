//! The archive that users download.

use std::fs;

use anyhow::{Context, Result};
use figure_four_bundler::{Build, workspace_root};

use crate::install::copy;
use crate::last_step;

pub fn run(build: &Build) -> Result<()> {
    let (version, system) = (env!("CARGO_PKG_VERSION"), build.target.label());
    let name = format!("figure-four-{version}-{system}{}", build.suffix());
    let bundles = build.bundles()?;

    let dir = crate::target_dir("package")?;
    let staging = tempfile::tempdir_in(&dir)?;
    let top = staging.path().join(&name);
    fs::create_dir(&top)?;
    build.command_into(&top)?;
    // The manual comes along, with the pictures and presets that it links to.
    let texts = ["LICENSE", "README.md", "docs", "assets"].map(|name| workspace_root().join(name));
    for path in [&bundles.clap, &bundles.vst3].into_iter().chain(&texts) {
        let to = top.join(path.file_name().unwrap_or_default());
        copy(path, &to).with_context(|| format!("cannot pack {}", path.display()))?;
    }

    let draft = staging.path().join("draft");
    let targets = build.target.triples().into_iter();
    crate::succeed(
        last_step(&[], "notices")
            .arg(&top)
            .args(["--package=figure-four", "--package=figure-four-cli"])
            .arg("--features=figure-four/screen-reader")
            .args(targets.map(|triple| format!("--target={triple}"))),
    )?;
    crate::succeed(last_step(&[], "zip").args([&top, &draft]))?;
    let archive = dir.join(format!("{name}.zip"));
    fs::rename(draft, &archive).with_context(|| format!("cannot write {}", archive.display()))?;
    println!("Packed {}", archive.display());
    Ok(())
}
