//! The largest of several points that lie mirrored between two samples.
//!
//! The filters for two such points are each other's reverse. With an even part e and an odd part o
//! they give e + o and e − o, so the larger size is |e| + |o|, for half the multiplications.

use std::hint::black_box;

use fearless_simd::prelude::*;

use crate::simd::splat;

/// Filters of `2·HALF` taps, for the point midway and for so many `PAIRS` of points around it.
pub(crate) struct Mirrored<const HALF: usize, const PAIRS: usize> {
    middle: [f32; HALF],
    /// The even and the odd part of each pair's tap.
    pairs: [[[f32; 2]; PAIRS]; HALF],
}

impl<const HALF: usize, const PAIRS: usize> Mirrored<HALF, PAIRS> {
    /// Takes one filter of each pair. All points are scaled by `gain`.
    pub fn new<const TAPS: usize>(
        middle: [f32; TAPS],
        pairs: [[f32; TAPS]; PAIRS],
        gain: f32,
    ) -> Self {
        const { assert!(TAPS == 2 * HALF) };
        let parts = |k: usize| {
            pairs.map(|taps| {
                [1.0, -1.0].map(|sign| gain * (taps[k] + sign * taps[TAPS - 1 - k]) / 2.0)
            })
        };
        Self {
            middle: std::array::from_fn(|k| gain * middle[k]),
            pairs: std::array::from_fn(parts),
        }
    }

    /// The largest size among the points, for a vector of windows whose samples `window` gives.
    #[inline(always)]
    pub fn peak<S: Simd>(&self, simd: S, window: impl Fn(usize) -> S::f32s) -> S::f32s {
        let (mut middle, mut pairs) = (splat(simd, -0.0), [[splat(simd, -0.0); 2]; PAIRS]);
        // Unrolled, many sums would be worked out one after the other, each waiting on itself.
        let rounds = if PAIRS > 1 { black_box(HALF).min(HALF) } else { HALF };
        for k in 0..rounds {
            let (early, late) = (window(k), window(2 * HALF - 1 - k));
            let (sum, difference) = (early + late, early - late);
            middle = sum.mul_add(self.middle[k], middle);
            for ([even, odd], taps) in pairs.iter_mut().zip(self.pairs[k]) {
                *even = sum.mul_add(taps[0], *even);
                *odd = difference.mul_add(taps[1], *odd);
            }
        }
        let mut peak = middle.abs();
        for [even, odd] in pairs {
            peak = peak.max(even.abs() + odd.abs());
        }
        peak
    }
}
