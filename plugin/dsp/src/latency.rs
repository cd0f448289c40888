//! Every delay in the engine, worked out from the lengths of its filters.
//!
//! The path is symmetric about the circuit's output: the front end and the first half of a stage
//! take as long as the second half and the back end.

use crate::filter::design::{BUS_RATIO, TAPS_2X, TAPS_4X, TAPS_8X, TAPS_DETECTOR};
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

/// The frames by which True Peak's interpolator lags its input, rounded down.
pub(crate) const DETECTOR_FRAMES: usize =
    (4 * (TAPS_DETECTOR - 1) + 2 * (TAPS_4X - 1) + TAPS_8X - 1) / 8;
/// True Peak keeps the gain level for this many frames on both sides of a peak, since the samples
/// around a peak make it together.
pub(crate) const PLATEAU_FRAMES: usize = 6;

/// The frames in which True Peak lowers the gain ahead of a plateau: 1.3 ms, but no fewer than at
/// 48 kHz, since a steeper fall would make new peaks between samples. It is even.
pub(crate) fn attack_frames(rate_hz: f64) -> usize {
    2 * ((rate_hz / 1500.0) as usize).max(32)
}

/// The latency that True Peak adds.
pub(crate) fn look_ahead_frames(rate_hz: f64) -> usize {
    DETECTOR_FRAMES + PLATEAU_FRAMES + attack_frames(rate_hz)
}
