//! Convolution, several vectors of outputs at a time.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::design::EqualiserTaps;
use crate::buffer::steps;
use crate::simd::{MAX_LANES, lanes, load, splat, store};

/// Vectors per step. Separate sums hide the latency of a multiply-add.
pub(crate) const GROUP: usize = 4;

/// A filter of up to this many taps spends longer on its loads than on its sums.
const SHORT: usize = 5;

/// The outputs whose windows start at `input[at]` and the samples after it.
#[inline(always)]
pub(crate) fn convolve<S: Simd, const TAPS: usize>(
    simd: S,
    taps: &[f32; TAPS],
    input: &[f32],
    at: usize,
) -> [S::f32s; GROUP] {
    let width = lanes::<S>();
    let window = &input[at..][..TAPS.max(width + 1) - 1 + GROUP * width];
    // A long filter has two sets of sums, so that no multiply-add waits for the one before it.
    let mut sums = [[splat(simd, 0.0); GROUP]; 2];
    // Taps a whole vector apart meet the same inputs one vector on, and so share their loads.
    for first in 0..width.min(TAPS) {
        for round in 0..TAPS.div_ceil(width) {
            let k = first + round * width;
            if k < TAPS {
                let set = if TAPS > 16 { round % 2 } else { 0 };
                for (vector, sum) in sums[set].iter_mut().enumerate() {
                    let samples = match TAPS <= SHORT && width == MAX_LANES {
                        true => load_or_slide(simd, window, vector * width, k),
                        false => load(simd, window, k + vector * width),
                    };
                    *sum = samples.mul_add(taps[k], *sum);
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

/// The vector that starts `k` samples after `at`, within the widest vector's length.
///
/// A vector that wide straddles two cache lines wherever it starts, and short filters would wait for
/// their loads. So some of them are cut from two vectors that are in registers already.
#[inline(always)]
fn load_or_slide<S: Simd>(simd: S, window: &[f32], at: usize, k: usize) -> S::f32s {
    let (first, second) = (
        load(simd, window, at),
        load(simd, window, at + lanes::<S>()),
    );
    macro_rules! slides {
        ($($k:literal)*) => {
            match k {
                $($k => first.slide::<$k>(second),)*
                _ => load(simd, window, at + k),
            }
        };
    }
    slides!(1 3 4)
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

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::InstructionSet;

    fn check<S: Simd, const TAPS: usize>(simd: S) {
        let rng = &mut fastrand::Rng::with_seed(1);
        let taps: [f32; TAPS] = std::array::from_fn(|_| rng.f32() - 0.5);
        let input: Vec<f32> = (0..600).map(|_| rng.f32() - 0.5).collect();
        let vectors = convolve(simd, &taps, &input, 3);
        for (at, sum) in vectors.iter().flat_map(|v| v.as_slice()).enumerate() {
            let plain: f32 = taps.iter().zip(&input[3 + at..]).map(|(t, x)| t * x).sum();
            assert!((sum - plain).abs() < 1e-5, "{TAPS} taps, output {at}");
        }
    }

    #[test]
    fn every_convolution_is_the_plain_sum_on_every_instruction_set() {
        for set in InstructionSet::available() {
            dispatch!(set.level, simd => {
                check::<_, 5>(simd);
                check::<_, 10>(simd);
                check::<_, 16>(simd);
                check::<_, 72>(simd);
                check::<_, 81>(simd);
            });
        }
    }
}
