//! The two bundles, and where they are.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

/// The name of both bundles, and of the library inside them.
pub(crate) static NAME: LazyLock<String> = LazyLock::new(|| {
    let packages: toml::Table = include_str!("../../../bundler.toml").parse().expect("it is TOML");
    packages["figure-four"]["name"].as_str().expect("the name is a string").to_owned()
});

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
        let (dir, name) = (dir.into(), &*NAME);
        Self { clap: dir.join(format!("{name}.clap")), vst3: dir.join(format!("{name}.vst3")), dir }
    }

    /// The bundles in a folder, or in its folders for each format, where an installer puts them.
    pub fn found_in(dir: &Path) -> Self {
        let [clap, vst3] = ["clap", "vst3"].map(|format| match dir.join(format) {
            own if own.is_dir() => Self::in_dir(own),
            _ => Self::in_dir(dir),
        });
        Self { dir: dir.into(), clap: clap.clap, vst3: vst3.vst3 }
    }

    pub fn path(&self, format: Format) -> &Path {
        match format {
            Format::Clap => &self.clap,
            Format::Vst3 => &self.vst3,
        }
    }
}
