//! Convolution, several vectors of outputs at a time.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::design::EqualiserTaps;
use crate::buffer::steps;
use crate::simd::{lanes, load, splat, store};

/// Vectors per step. Separate sums hide the latency of a multiply-add.
pub(crate) const GROUP: usize = 4;

/// The outputs whose windows start at `input[at]` and the samples after it.
#[inline(always)]
pub(crate) fn convolve<S: Simd, const TAPS: usize>(
    simd: S,
    taps: &[f32; TAPS],
    input: &[f32],
    at: usize,
) -> [S::f32s; GROUP] {
    let window = &input[at..][..TAPS - 1 + GROUP * lanes::<S>()];
    let width = lanes::<S>();
    // A long filter has two sets of sums, so that no multiply-add waits for the one before it.
    let mut sums = [[splat(simd, 0.0); GROUP]; 2];
    // Taps a whole vector apart meet the same inputs one vector on, and so share their loads.
    for first in 0..width.min(TAPS) {
        for round in 0..TAPS.div_ceil(width) {
            let k = first + round * width;
            if k < TAPS {
                let set = if TAPS > 16 { round % 2 } else { 0 };
                for (vector, sum) in sums[set].iter_mut().enumerate() {
                    *sum = load(simd, window, k + vector * width).mul_add(taps[k], *sum);
                }
            }
        }
    }
    let [mut sums, others] = sums;
    if TAPS > 16 {
        for (sum, other) in sums.iter_mut().zip(others) {
            *sum += other;
        }
    }
    sums
}

/// The delay of an equaliser, in samples.
pub(crate) const EQUALISER_DELAY: usize = 2;

/// Filters `len` samples. `input` starts with the first output's window.
#[simd]
pub(crate) fn equalise<S: Simd>(
    simd: S,
    taps: &EqualiserTaps,
    input: &[f32],
    output: &mut [f32],
    len: usize,
) {
    let taps = *taps;
    for at in steps(len, GROUP * lanes::<S>()) {
        let output = &mut output[at..][..GROUP * lanes::<S>()];
        for (vector, sum) in convolve(simd, &taps, input, at).into_iter().enumerate() {
            store::<S>(sum, output, vector * lanes::<S>());
        }
    }
}
