//! What users download: an archive, and an installer of the same files.

mod deb;
mod nsis;
mod pkg;

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use figure_four_bundler::{Build, System, vstpreset, workspace_root};

use crate::install::copy;
use crate::last_step;

const VERSION: &str = env!("CARGO_PKG_VERSION");
/// The archive's folder of `.vstpreset` files.
const PRESETS: &str = "VST3 Presets";
/// The manual, with the pictures and presets that it links to.
const TEXTS: [&str; 4] = ["LICENSE", "README.md", "docs", "assets"];

/// What an installer is made of.
struct Contents<'a> {
    build: &'a Build,
    /// The archive's folder.
    top: &'a Path,
    /// An empty folder, for the files as they lie once installed.
    root: PathBuf,
}

impl Contents<'_> {
    /// Copies one of the archive's files or folders into a folder under the root.
    fn place(&self, name: &str, folder: &str) -> Result<PathBuf> {
        let folder = self.root.join(folder);
        fs::create_dir_all(&folder)?;
        copy(&self.top.join(name), &folder.join(name))?;
        Ok(folder.join(name))
    }

    /// Places the VST3 presets and the texts.
    fn place_data(&self, presets: &str, texts: &str) -> Result<()> {
        copy(&self.top.join(PRESETS), &self.root.join(presets))?;
        let mut names = TEXTS.into_iter().chain(["THIRD-PARTY-NOTICES.txt"]);
        names.try_for_each(|name| self.place(name, texts).map(drop))
    }

    /// Every user must be able to read what root installs, whatever the builder's umask was.
    fn open_to_all(&self) -> Result<()> {
        crate::succeed(Command::new("chmod").args(["-R", "u+w,go=rX"]).arg(&self.root))
    }
}

pub fn run(build: &Build) -> Result<()> {
    let name = format!("figure-four-{VERSION}-{}{}", build.target.label(), build.suffix());
    let bundles = build.bundles()?;

    let dir = crate::target_dir("package")?;
    let staging = tempfile::tempdir_in(&dir)?;
    let top = staging.path().join(&name);
    fs::create_dir(&top)?;
    build.command_into(&top)?;
    vstpreset::write(&top.join(PRESETS).join(vstpreset::FOLDER))?;
    let texts = TEXTS.map(|name| workspace_root().join(name));
    for path in [&bundles.clap, &bundles.vst3].into_iter().chain(&texts) {
        let to = top.join(path.file_name().unwrap_or_default());
        copy(path, &to).with_context(|| format!("cannot pack {}", path.display()))?;
    }

    // Of the tools, only Apple's minds the extension.
    let draft = staging.path().join("draft.pkg");
    let targets = build.target.triples().into_iter();
    crate::succeed(
        last_step(&[], "notices")
            .arg(&top)
            .args(["--package=figure-four", "--package=figure-four-cli"])
            .arg("--features=figure-four/screen-reader")
            .args(targets.map(|triple| format!("--target={triple}"))),
    )?;
    crate::succeed(last_step(&[], "zip").args([&top, &draft]))?;
    let publish = |ending: &str| -> Result<()> {
        let path = dir.join(format!("{name}{ending}"));
        fs::rename(&draft, &path).with_context(|| format!("cannot write {}", path.display()))?;
        println!("Packed {}", path.display());
        Ok(())
    };
    publish(".zip")?;

    if build.target.system == System::Windows && build.target.cpu == "aarch64" {
        // It would replace the x86-64 plugins, the only ones that hosts built as Arm64EC can load.
        eprintln!("warning: Windows on ARM gets no installer of its own; use the one for x86-64");
        return Ok(());
    }
    type Make = fn(&Contents, &Path) -> Result<()>;
    let (tool, ending, make): (_, _, Make) = match build.target.system {
        System::Linux => ("dpkg-deb", ".deb", deb::make),
        System::Windows => ("makensis", "-setup.exe", nsis::make),
        System::MacOs => ("pkgbuild", ".pkg", pkg::make),
    };
    if Command::new(tool).output().is_err_and(|error| error.kind() == ErrorKind::NotFound) {
        eprintln!("warning: {name}{ending} was not made, because {tool} is not on PATH");
        return Ok(());
    }
    let root = staging.path().join("root");
    make(&Contents { build, top: &top, root }, &draft)
        .with_context(|| format!("cannot make {name}{ending}"))?;
    publish(ending)
}
