//! Figure Four: an oversampling saturator around Candy and Wooley's linear interpolator.
//!
//! This crate holds the parameters and presets, and with the `plugin` feature the editor and the
//! CLAP and VST3 exports. The signal path is in `figure-four-dsp`.

#![warn(missing_docs)]

mod control;
// For the command alone.
#[doc(hidden)]
pub mod disk;
#[cfg(feature = "plugin")]
mod editor;
#[cfg(feature = "plugin")]
mod feed;
#[cfg(feature = "plugin")]
mod host;
#[cfg(feature = "plugin")]
mod params;
pub mod preset;
mod scale;
mod sound;
#[cfg(feature = "plugin")]
mod state;

pub use control::Control;
#[cfg(feature = "plugin")]
pub use host::{FigureFour, clap::clap_entry, vst3::exports::*};
pub use scale::{ParseError, Scale, Span, Taper};
pub use sound::Sound;
