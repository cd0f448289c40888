//! The range of each number in the [`Settings`](crate::Settings), and of the audio that the engine takes.

use std::ops::RangeInclusive;

/// The clock in Raw. The engine also takes a faster one, up to the host rate.
pub const CLOCK_HZ: RangeInclusive<f64> = 100.0..=48_000.0;
/// The size of a fault, in full scales.
pub const ERROR: RangeInclusive<f64> = 0.0..=1.0;
/// How many faults come each second. The engine also takes a lower rate.
pub const ERROR_RATE_HZ: RangeInclusive<f64> = 0.1..=2000.0;
/// The tilt before the shaper.
pub const EMPHASIS_DB: RangeInclusive<f64> = -12.0..=12.0;
/// The offset at the shaper, in full scales.
pub const BIAS: RangeInclusive<f64> = -1.0..=1.0;
/// Half the width of Hard's knee.
pub const KNEE: RangeInclusive<f64> = 0.0..=1.0;
/// Gain into the curve.
pub const DRIVE_DB: RangeInclusive<f64> = 0.0..=36.0;
/// The wet share.
pub const MIX: RangeInclusive<f64> = 0.0..=1.0;
/// Gain after the mix.
pub const OUTPUT_DB: RangeInclusive<f64> = -24.0..=12.0;
/// The largest output.
pub const CEILING_DB: RangeInclusive<f64> = -24.0..=0.0;
/// The time constant with which the ceiling recovers.
pub const RELEASE_MS: RangeInclusive<f64> = 10.0..=1000.0;

/// The channels of one engine.
pub const CHANNELS: RangeInclusive<usize> = 1..=8;
/// The sample rates that an engine takes.
pub const RATE_HZ: RangeInclusive<f64> = 1000.0..=3_072_000.0;
/// An input sample. One beyond this, which is +60 dBFS, is damage and counts as zero.
pub const SAMPLE: RangeInclusive<f32> = -1024.0..=1024.0;

/// `value` clamped to `range`, or `default` if it is NaN.
pub(crate) fn within(value: f32, range: RangeInclusive<f64>, default: f32) -> f32 {
    match value.is_nan() {
        true => default,
        false => value.clamp(*range.start() as f32, *range.end() as f32),
    }
}
