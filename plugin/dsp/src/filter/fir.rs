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

/// [`convolve`] for an even number of symmetric taps, with half the multiplications. It pays only
/// where each load serves several of them.
#[inline(always)]
pub(crate) fn convolve_folded<S: Simd, const TAPS: usize>(
    simd: S,
    taps: &[f32; TAPS],
    input: &[f32],
    at: usize,
) -> [S::f32s; GROUP] {
    let width = lanes::<S>();
    let window = &input[at..][..TAPS - 1 + GROUP * width];
    let mut sums = [splat(simd, 0.0); GROUP];
    for first in 0..width {
        // From a tap to the one a vector on, `older` moves up by a vector and `newer` down.
        let (mut older, mut newer) = ([splat(simd, 0.0); GROUP], [splat(simd, 0.0); GROUP]);
        for vector in 1..GROUP {
            older[vector] = load(simd, window, first + (vector - 1) * width);
            newer[vector - 1] = load(simd, window, TAPS - 1 - first + vector * width);
        }
        for round in 0..(TAPS / 2).div_ceil(width) {
            let k = first + round * width;
            if k < TAPS / 2 {
                older = [
                    older[1],
                    older[2],
                    older[3],
                    load(simd, window, k + 3 * width),
                ];
                newer = [
                    load(simd, window, TAPS - 1 - k),
                    newer[0],
                    newer[1],
                    newer[2],
                ];
                for vector in 0..GROUP {
                    sums[vector] = (older[vector] + newer[vector]).mul_add(taps[k], sums[vector]);
                }
            }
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

#[cfg(test)]
mod tests {
    use fearless_simd::dispatch;

    use super::*;
    use crate::InstructionSet;

    fn check<S: Simd, const TAPS: usize>(simd: S) {
        let rng = &mut fastrand::Rng::with_seed(1);
        let halves: Vec<f32> = (0..TAPS).map(|_| rng.f32() - 0.5).collect();
        let taps: [f32; TAPS] = std::array::from_fn(|k| halves[k.min(TAPS - 1 - k)]);
        let input: Vec<f32> = (0..600).map(|_| rng.f32() - 0.5).collect();
        let mut results = vec![convolve(simd, &taps, &input, 3)];
        if TAPS > 16 {
            results.push(convolve_folded(simd, &taps, &input, 3));
        }
        for vectors in results {
            for (at, sum) in vectors.iter().flat_map(|v| v.as_slice()).enumerate() {
                let plain: f32 = taps.iter().zip(&input[3 + at..]).map(|(t, x)| t * x).sum();
                assert!((sum - plain).abs() < 1e-5, "{TAPS} taps, output {at}");
            }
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
                check::<_, 352>(simd);
            });
        }
    }
}
