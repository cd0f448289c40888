//! Builds the bundles.

mod build;
mod layout;
mod target;

use std::env;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use anyhow::{Result, anyhow};

use crate::Format;
pub use build::{Build, target_dir};
pub use target::Target;

/// The name of both bundles, and of the library inside them.
const NAME: &str = "Figure Four";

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
            clap: dir.join(format!("{NAME}.clap")),
            vst3: dir.join(format!("{NAME}.vst3")),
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
        None => Build::default().bundles(),
    });
    bundles.as_ref().map_err(|error| anyhow!("{error:#}"))
}
