//! The two bundles, and where they are.

use std::path::{Path, PathBuf};

/// The name of both bundles, and of the library inside them.
pub(crate) const NAME: &str = "Figure Four";

/// A plugin format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Clap,
    Vst3,
}

impl Format {
    pub const ALL: [Self; 2] = [Self::Clap, Self::Vst3];
}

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
