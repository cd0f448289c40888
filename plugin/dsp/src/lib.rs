//! Candy and Wooley's linear interpolators (US 4,313,173) as the oversampling stage of a saturator.
//!
//! - [`Engine`] is the whole effect. After [`Engine::new`] it never allocates, locks or panics.
//! - [`Kernel`] is one bare circuit that works in blocks, and [`Upsampler`] runs it on a stream.
//! - [`model`] has the same circuits clock by clock, as the patent draws them.
//!
//! Fig. 2 keeps a fault, and Fig. 4 heals it:
//!
//! ```
//! use figure_four_dsp::{Circuit, Engine, Pattern, Settings, Timing};
//!
//! let settings = Settings {
//!     circuit: Circuit::Fig2,
//!     error: 0.25,
//!     pattern: Pattern::Positive,
//!     timing: Timing::Manual,
//!     ..Settings::default()
//! };
//! let mut engine = Engine::new(48_000.0, 1, settings)?;
//! let mut audio = [0.0; 4800];
//!
//! engine.inject(1.0);
//! engine.process(&mut [&mut audio]);
//! assert_eq!(engine.offset(), 0.25);
//!
//! engine.set(Settings { circuit: Circuit::Fig4, ..settings });
//! engine.process(&mut [&mut audio]);
//! assert_eq!(engine.offset(), 0.0);
//! # Ok::<(), figure_four_dsp::SetupError>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod buffer;
mod choices;
mod delay;
mod engine;
mod fault;
mod filter;
mod kernel;
mod latency;
pub mod model;
mod planes;
pub mod range;
#[cfg(test)]
mod recipes;
mod settings;
mod setup;
mod shape;
mod simd;
mod transfer;
mod units;
mod upsampler;

pub use choices::{Circuit, Listen, Mode, Pattern, Phase, Timing};
pub use engine::{CAPTURE_PERIODS, Capture, Engine, Levels, Removal};
pub use fault::{Damage, Fault, Transport};
pub use filter::design::eq6;
pub use kernel::{Kernel, Period};
pub use settings::Settings;
pub use setup::SetupError;
pub use shape::Shape;
pub use simd::InstructionSet;
pub use units::{Divider, Factor, Interpolator, WordLength};
pub use upsampler::Upsampler;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
