//! Builds the plugin, and wraps it in a CLAP and a VST3 bundle for any system.

mod bundles;
mod cargo;
mod compile;
mod layout;
mod seal;
mod target;
pub mod vstpreset;

use std::sync::OnceLock;

use anyhow::{Result, anyhow};

pub use bundles::{Bundles, Format};
pub use cargo::{cargo, target_dir, workspace_root};
pub use compile::Build;
pub use target::{System, Target};

/// Brings the debug bundles up to date, once in each process. They share their build with the
/// tests, and their engine is optimised. [`Build::given_or_built`] says how to use others.
pub fn bundle() -> Result<&'static Bundles> {
    static BUNDLES: OnceLock<Result<Bundles>> = OnceLock::new();
    let build = Build { debug: true, ..Build::default() };
    let bundles = BUNDLES.get_or_init(|| build.given_or_built());
    bundles.as_ref().map_err(|error| anyhow!("{error:#}"))
}
