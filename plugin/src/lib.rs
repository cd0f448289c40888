//! Figure Four: an oversampling saturator around Candy and Wooley's linear interpolator.
//!
//! With the default feature `plugin`, this crate holds the editor and the CLAP and VST3 exports. It
//! also re-exports `figure-four-params`. The signal path is in `figure-four-dsp`.

#![warn(missing_docs)]

#[cfg(feature = "plugin")]
mod editor;
#[cfg(feature = "plugin")]
mod feed;
#[cfg(feature = "plugin")]
mod host;
#[cfg(feature = "plugin")]
mod panics;
#[cfg(feature = "plugin")]
mod params;

pub use figure_four_params::*;
#[cfg(feature = "plugin")]
pub use host::{FigureFour, clap::clap_entry, vst3::exports::*};
