//! What the periods of each frame add to the decimator's outputs.

use fearless_simd::prelude::*;

use super::inputs::MAX_RATIO;
use crate::filter::design::DECIMATOR_TAPS;
use crate::planes::{Planes, Spot};
use crate::simd::splat;

/// Row k has each frame's share in the output that comes k after the frame's first. The rows past
/// the frame's own outputs overlap the frames that follow.
pub(crate) type Shares = Planes<{ MAX_RATIO + DECIMATOR_TAPS - 1 }>;

/// The outputs that the present period has a share in, as far as its frame has added them up. They
/// stay in registers while it moves through a vector of frames.
pub(crate) struct Window<S: Simd, const TAPS: usize> {
    pub sums: [S::f32s; TAPS],
    /// Adding a negative zero changes nothing, so the compiler leaves it out.
    nothing: S::f32s,
}

impl<S: Simd, const TAPS: usize> Window<S, TAPS> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let nothing = splat(simd, -0.0);
        Self { sums: [nothing; TAPS], nothing }
    }

    /// Takes the shares of the period `at` a spot, and moves on to the next.
    #[inline(always)]
    pub fn add(&mut self, period: [S::f32s; TAPS], shares: &mut Shares, at: Spot) {
        for (sum, share) in self.sums.iter_mut().zip(period) {
            *sum += share;
        }
        self.advance(shares, at);
    }

    /// Moves on from the period `at` a spot, which completes one output.
    #[inline(always)]
    pub fn advance(&mut self, shares: &mut Shares, at: Spot) {
        shares.store::<S>(self.sums[0], at);
        for tap in 1..TAPS {
            self.sums[tap - 1] = self.sums[tap];
        }
        self.sums[TAPS - 1] = self.nothing;
    }

    /// Writes what is left after the frame's last period, from the `next` plane on.
    #[inline(always)]
    pub fn finish(self, shares: &mut Shares, next: Spot) {
        for tap in 0..TAPS - 1 {
            shares.store::<S>(self.sums[tap], Spot { plane: next.plane + tap, ..next });
        }
    }
}
