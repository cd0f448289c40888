//! What the engine measures for a display. It changes no sample.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::scope::Scope;
use crate::WordLength;
use crate::kernel::{Periods, Shaper};

/// The extremes of a stretch of audio, over all channels.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Levels {
    /// The largest input of the curve, with offset, bias and drive, as each period started. Hard's
    /// corner is at one.
    pub shaper_peak: f32,
    /// The ceiling's lowest gain, which is one while it is idle.
    pub ceiling_gain: f32,
}

/// The levels of silence.
impl Default for Levels {
    fn default() -> Self {
        Self { shaper_peak: 0.0, ceiling_gain: 1.0 }
    }
}

#[derive(Default)]
pub(super) struct Probe {
    pub scope: Scope,
    pub levels: Levels,
}

impl Probe {
    #[simd]
    pub fn measure_shaper<S: Simd>(
        &mut self,
        _: S,
        latched: &Periods,
        len: usize,
        shaper: &Shaper,
    ) {
        let clip = match latched.interpolator.word {
            WordLength::FULL => f32::INFINITY,
            _ => 1.0,
        };
        let (starts, drives) = (&latched.start[..len], &shaper.drive[..len]);
        let (biases, has_bias) = (&shaper.bias[..len], f32::from(shaper.is_bent));
        // The bits of positive floats sort like their values, and this maximum vectorises.
        let mut peak = self.levels.shaper_peak.to_bits();
        for i in 0..len {
            let driven = (starts[i].min(clip).max(-clip) + has_bias * biases[i]) * drives[i];
            peak = peak.max(driven.abs().to_bits());
        }
        self.levels.shaper_peak = f32::from_bits(peak);
    }
}
