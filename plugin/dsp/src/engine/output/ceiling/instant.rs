//! The ceiling with no latency: the gain falls at once, holds, and recovers.

use fearless_simd::Simd;

use super::hold::{Hold, lower};

/// The length of the hold, and the time constant of the recovery.
pub(super) const SECONDS: f64 = 0.005;
/// The recovery aims this far beyond its goal, and so arrives instead of nearing it for ever.
pub(super) const OVERSHOOT: f32 = 2e-5;

pub(super) struct Instant {
    hold: Hold,
    /// The share of the way that the recovery covers in a frame.
    pace: f32,
    /// One minus the gain.
    reduction: f32,
}

impl Instant {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            hold: Hold::new((SECONDS * rate_hz) as usize),
            pace: -(-1.0 / (SECONDS * rate_hz)).exp_m1() as f32,
            reduction: 0.0,
        }
    }

    pub fn reset(&mut self) {
        self.hold.reset();
        self.reduction = 0.0;
    }

    pub fn has_recovered(&self) -> bool {
        self.reduction == 0.0
    }

    /// Raises each frame's peak to one channel's sample.
    #[inline(always)]
    pub fn detect(samples: &[f32], peaks: &mut [f32]) {
        // The bits of positive floats sort like their values, and this maximum vectorises.
        for (peak, sample) in peaks.iter_mut().zip(samples) {
            *peak = f32::from_bits(peak.to_bits().max(sample.abs().to_bits()));
        }
    }

    /// Replaces the needed gains by those to apply, which are never higher, nor above `limits`.
    #[inline(always)]
    pub fn smooth<S: Simd>(&mut self, simd: S, gains: &mut [f32], limits: &[f32]) {
        self.hold.process(simd, gains);
        let (mut reduction, pace) = (self.reduction, self.pace);
        for (gain, &limit) in gains.iter_mut().zip(limits) {
            let needed = 1.0 - *gain;
            let recovered = reduction * (1.0 - pace) + (needed - OVERSHOOT) * pace;
            reduction = if recovered > needed { recovered } else { needed };
            *gain = lower(lower(*gain, 1.0 - reduction), limit);
        }
        self.reduction = reduction;
    }
}
