//! Every delay in the engine, worked out from the lengths of its filters.
//!
//! The path is symmetric about the circuit's output: the front end and the first half of a stage
//! take as long as the second half and the back end.

use crate::filter::design::{BUS_RATIO, TAPS_2X, TAPS_4X, TAPS_8X};
use crate::filter::fir::EQUALISER_DELAY;

/// The delay of the front end, and also of the back end, in bus samples.
pub(crate) const END_DELAY: usize = 2 * (TAPS_2X - 1) + TAPS_4X - 1;
/// The delay of Ultra's half-band together with one period of its circuit or its decimator, in bus
/// samples. No other path through a stage needs as much.
pub(crate) const ULTRA_DELAY: usize = TAPS_8X / 2;

/// The frames from the input to the circuit's output.
pub(crate) const CIRCUIT_FRAMES: usize =
    (END_DELAY + EQUALISER_DELAY + ULTRA_DELAY).div_ceil(BUS_RATIO);
/// The delay to which each half of a stage is padded, in bus samples.
pub(crate) const HALF_STAGE_DELAY: usize = BUS_RATIO * CIRCUIT_FRAMES - END_DELAY;

/// The engine's delay under any [`Settings`](crate::Settings), at every sample rate. For a
/// [`Patch`](crate::Patch), ask [`Patch::latency_frames`](crate::Patch::latency_frames).
pub const LATENCY_FRAMES: usize = 2 * CIRCUIT_FRAMES;
