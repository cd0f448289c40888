//! Figure Four: an oversampling saturator around Candy and Wooley's linear interpolator.
//!
//! With the default feature `plugin`, this crate holds the editor and the CLAP and VST3 exports. It
//! also re-exports `figure-four-params`. The signal path is in `figure-four-dsp`.

#![warn(missing_docs)]
// The page uses only a part of what the editor offers a host.
#![cfg_attr(not(feature = "plugin"), allow(dead_code))]

#[cfg(any(feature = "plugin", web))]
mod editor;
#[cfg(any(feature = "plugin", web))]
mod feed;
#[cfg(feature = "plugin")]
mod host;
#[cfg(feature = "plugin")]
mod panics;
#[cfg(any(feature = "plugin", web))]
mod params;
#[cfg(any(all(feature = "plugin", test), web))]
mod web;

pub use figure_four_params::*;
#[cfg(feature = "plugin")]
pub use host::{FigureFour, clap::clap_entry, vst3::exports::*};
