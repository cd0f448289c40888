//! Where the shaped high-rate samples go.

use fearless_simd::prelude::*;

use crate::Factor;
use crate::buffer::Buffer;
use crate::simd::{load, splat, store};

/// Receives clock `n` of the vector of periods that starts at `at`.
pub(crate) trait Sink<S: Simd> {
    /// What it gathers in registers over one vector's clocks.
    type Sums: Copy;

    fn open(simd: S) -> Self::Sums;
    fn put(&mut self, sums: &mut Self::Sums, at: usize, n: usize, samples: S::f32s);
    fn close(&mut self, sums: Self::Sums, at: usize);
}

/// Writes every sample in time order, times its period's gain.
pub(crate) struct Samples<'a> {
    pub outputs: &'a mut [f32],
    pub factor: usize,
    pub gains: &'a [f32],
}

impl<S: Simd> Sink<S> for Samples<'_> {
    type Sums = S;

    #[inline(always)]
    fn open(simd: S) -> S {
        simd
    }

    #[inline(always)]
    fn put(&mut self, simd: &mut S, at: usize, n: usize, samples: S::f32s) {
        let samples = samples * load(*simd, self.gains, at);
        for (lane, &sample) in samples.as_slice().iter().enumerate() {
            // Lanes past the block's last period have no place.
            if let Some(output) = self.outputs.get_mut((at + lane) * self.factor + n) {
                *output = sample;
            }
        }
    }

    #[inline(always)]
    fn close(&mut self, _: S, _: usize) {}
}

/// Decimates on the fly: keeps only each period's share in the `TAPS` slower samples around it.
pub(crate) struct Shares<'a, const TAPS: usize> {
    pub weights: &'a [[f32; TAPS]; Factor::MAX],
    /// One row for each tap, one column for each period.
    pub rows: &'a mut [Buffer],
}

impl<S: Simd, const TAPS: usize> Sink<S> for Shares<'_, TAPS> {
    type Sums = [S::f32s; TAPS];

    #[inline(always)]
    fn open(simd: S) -> Self::Sums {
        [splat(simd, 0.0); TAPS]
    }

    #[inline(always)]
    fn put(&mut self, sums: &mut Self::Sums, _: usize, n: usize, samples: S::f32s) {
        for (sum, &weight) in sums.iter_mut().zip(&self.weights[n]) {
            *sum = samples.mul_add(weight, *sum);
        }
    }

    #[inline(always)]
    fn close(&mut self, sums: Self::Sums, at: usize) {
        for (row, sum) in self.rows[..TAPS].iter_mut().zip(sums) {
            store::<S>(sum, row, at);
        }
    }
}
