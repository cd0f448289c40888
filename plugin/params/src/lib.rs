//! Figure Four's parameters, the sounds that they make up, and presets. The plugin, its window and
//! the command all read them from here.

#![warn(missing_docs)]

mod control;
// For the command alone.
#[doc(hidden)]
pub mod disk;
pub mod preset;
mod scale;
// For the editor and the command alone.
#[doc(hidden)]
pub mod shaping;
mod sound;

pub use control::Control;
pub use scale::{ParseError, Scale, Span, Taper};
pub use sound::Sound;
