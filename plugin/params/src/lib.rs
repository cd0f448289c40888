//! Figure Four's parameters, the sounds that they make up, presets and the saved state. The plugin,
//! its window and the command all read them from here.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod control;
// For the command alone.
#[doc(hidden)]
pub mod disk;
mod idle;
pub mod preset;
mod scale;
// For the editor and the command alone.
#[doc(hidden)]
pub mod shaping;
mod sound;
pub mod state;

pub use control::Control;
pub use idle::Idle;
pub use scale::{ParseError, Scale, Span, Taper};
pub use sound::Sound;

/// What CLAP hosts know the plugin by. Saved projects hold it, so it never changes.
pub const CLAP_ID: &str = "audio.figure-four.figure-four";
/// What VST3 hosts know the plugin by. Saved projects hold it, so it never changes.
pub const VST3_CLASS_ID: [u8; 16] = *b"FigureFourInterp";
