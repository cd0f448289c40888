//! Figure Four: an oversampling saturator around Candy and Wooley's linear interpolator.
//!
//! This crate holds the CLAP and VST3 exports and the native window. The signal path is in
//! `figure-four-dsp`, and the window's contents are in `figure-four-editor`.

#![warn(missing_docs)]

mod host;
mod panics;
mod window;

pub use host::{FigureFour, clap::clap_entry, vst3::exports::*};
