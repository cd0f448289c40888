//! Builds the release bundles.

use std::env::{self, consts::DLL_EXTENSION};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;

use anyhow::{Context, Result, anyhow, ensure};
use serde_json::Value;

use crate::Format;

const PACKAGE: &str = "figure-four";

/// The bundler reads from a folder of its own, because in `release` it would take the
/// `figure-four` command for a standalone plugin.
const STAGE: &str = "to-bundle";

/// Where the two bundles are.
#[derive(Clone, Debug)]
pub struct Bundles {
    /// The folder that holds them.
    pub dir: PathBuf,
    pub clap: PathBuf,
    pub vst3: PathBuf,
}

impl Bundles {
    /// The bundles in a folder.
    pub fn in_dir(dir: impl Into<PathBuf>) -> Self {
        let dir = dir.into();
        Self {
            clap: dir.join("Figure Four.clap"),
            vst3: dir.join("Figure Four.vst3"),
            dir,
        }
    }

    pub fn path(&self, format: Format) -> &Path {
        match format {
            Format::Clap => &self.clap,
            Format::Vst3 => &self.vst3,
        }
    }
}

/// The folder of the workspace's `Cargo.toml`.
pub fn workspace_root() -> &'static Path {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR"));
    tests.parent().unwrap_or(tests)
}

/// Brings the release bundles up to date, once in each process. If `FIGURE_FOUR_BUNDLES` names a
/// folder, the bundles in it are taken as they are.
pub fn bundle() -> Result<&'static Bundles> {
    static BUNDLES: OnceLock<Result<Bundles>> = OnceLock::new();
    let bundles = BUNDLES.get_or_init(|| match env::var_os("FIGURE_FOUR_BUNDLES") {
        Some(dir) => Ok(Bundles::in_dir(dir)),
        None => wrap(&build()?),
    });
    bundles.as_ref().map_err(|error| anyhow!("{error:#}"))
}

/// Asks Cargo where it put the library, so that every way of moving the target folder works.
fn build() -> Result<PathBuf> {
    let output = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .args(["build", "--release", "--lib", "--package", PACKAGE])
        .arg("--message-format=json-render-diagnostics")
        .current_dir(workspace_root())
        .stderr(Stdio::inherit())
        .output()
        .context("cannot run cargo")?;
    ensure!(output.status.success(), "cargo could not build {PACKAGE}");

    serde_json::Deserializer::from_slice(&output.stdout)
        .into_iter::<Value>()
        .map_while(Result::ok)
        .filter(|message| message["target"]["name"] == "figure_four")
        .flat_map(|message| message["filenames"].as_array().cloned().unwrap_or_default())
        .filter_map(|name| name.as_str().map(PathBuf::from))
        .find(|path| path.extension().is_some_and(|end| end == DLL_EXTENSION))
        .context("cargo built no plugin library")
}

/// Leaves current bundles untouched, since another process may be loading them.
fn wrap(library: &Path) -> Result<Bundles> {
    let target = library.ancestors().nth(2).context("no target folder")?;
    let (bundles, stage) = (Bundles::in_dir(target.join("bundled")), target.join(STAGE));
    fs::create_dir_all(&stage).with_context(|| format!("cannot create {}", stage.display()))?;
    let lock = File::create(stage.join("lock"))?;
    lock.lock()?;

    let code = fs::read(library).with_context(|| format!("cannot read {}", library.display()))?;
    let last = stage.join("last");
    let exist = bundles.clap.exists() && bundles.vst3.exists();
    if exist && fs::read(&last).is_ok_and(|last| last == code) {
        return Ok(bundles);
    }
    let staged = stage.join(library.file_name().context("no library name")?);
    fs::copy(library, &staged)?;

    // The bundler looks for `bundler.toml` in the current folder.
    let previous = env::current_dir()?;
    env::set_current_dir(workspace_root())?;
    let result = nice_plug_xtask::bundle(target, PACKAGE, &[format!("--profile={STAGE}")], false);
    env::set_current_dir(previous)?;
    result?;
    fs::rename(staged, last)?;
    Ok(bundles)
}
