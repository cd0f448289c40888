//! Release: a second, slow gain, which holds across a cycle of the bass and then recovers.
//!
//! The ceiling applies the lower of this and its own fast gain. So no setting of Release lets a
//! sample through, and on Fast this changes nothing.

use fearless_simd::Simd;

use super::hold::Hold;
use super::instant::{OVERSHOOT, SECONDS as FAST_SECONDS};

/// The time from one peak of a 20 Hz tone to the next.
pub(super) const HOLD_SECONDS: f64 = 0.025;

pub(super) struct Release {
    rate_hz: f64,
    is_on: bool,
    hold: Hold,
    /// The share of the way that the recovery covers in a frame.
    pace: f64,
    /// One minus the gain. A frame's step of a long recovery would be lost in single precision.
    reduction: f64,
}

impl Release {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            is_on: false,
            hold: Hold::new((HOLD_SECONDS * rate_hz) as usize),
            pace: 1.0,
            reduction: 0.0,
        }
    }

    pub fn reset(&mut self) {
        self.hold.reset();
        self.reduction = 0.0;
    }

    /// Goes on from another's gain, and forgets its own peaks.
    pub fn adopt(&mut self, from: &Self) {
        self.hold.reset();
        self.reduction = from.reduction;
    }

    /// On Fast, it takes no new peaks and lets go as quickly as the fast gain does.
    pub fn aim(&mut self, release_ms: Option<f32>) {
        let seconds = release_ms.map_or(FAST_SECONDS, |ms| f64::from(ms) / 1000.0);
        self.is_on = release_ms.is_some();
        self.pace = -(-1.0 / (seconds * self.rate_hz)).exp_m1();
    }

    pub fn is_idle(&self) -> bool {
        !self.is_on && self.has_recovered()
    }

    pub fn has_recovered(&self) -> bool {
        self.reduction == 0.0
    }

    /// Writes the slow gain for each needed one. `gains` comes full of ones.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, needed: &[f32], gains: &mut [f32]) {
        if self.is_idle() {
            return;
        }
        if self.is_on {
            gains.copy_from_slice(needed);
        }
        self.hold.process(simd, gains);
        let (mut reduction, pace) = (self.reduction, self.pace);
        for gain in gains {
            let needed = 1.0 - f64::from(*gain);
            let recovered = reduction * (1.0 - pace) + (needed - f64::from(OVERSHOOT)) * pace;
            reduction = if recovered > needed { recovered } else { needed };
            *gain = (1.0 - reduction) as f32;
        }
        self.reduction = reduction;
    }
}
