//! Convolution, several vectors of outputs at a time.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::design::EqualiserTaps;
use crate::buffer::steps;
use crate::simd::{MAX_LANES, has_fma, lanes, load, splat, store};

/// Vectors per step. Separate sums hide the latency of a multiply-add.
pub(crate) const GROUP: usize = 4;

/// A filter of up to this many taps spends longer on its loads than on its sums.
const SHORT: usize = 5;

/// The outputs of a symmetric filter whose windows start at `input[at]` and the samples after it.
#[inline(always)]
pub(crate) fn convolve<S: Simd, const TAPS: usize>(
    simd: S,
    taps: &[f32; TAPS],
    input: &[f32],
    at: usize,
) -> [S::f32s; GROUP] {
    let width = lanes::<S>();
    let window = &input[at..][..TAPS.max(width + 1) - 1 + GROUP * width];
    if !has_fma::<S>() {
        return folded(simd, taps, window);
    }
    // A long filter has two sets of sums, so that no multiply-add waits for the one before it.
    let (mut sums, mut others) = ([splat(simd, 0.0); GROUP], [splat(simd, 0.0); GROUP]);
    // Taps a whole vector apart meet the same inputs one vector on, and so share their loads. Each
    // set is named outright, or a loop that is not unrolled would keep both in memory.
    let rounds = TAPS / width;
    let pairs = if TAPS > 16 { rounds / 2 } else { 0 };
    for first in 0..width.min(TAPS) {
        for pair in 0..pairs {
            let k = first + 2 * pair * width;
            add_tap(simd, &mut sums, taps, window, k);
            add_tap(simd, &mut others, taps, window, k + width);
        }
        for round in 2 * pairs..rounds {
            add_tap(simd, &mut sums, taps, window, first + round * width);
        }
        if first < TAPS % width {
            add_tap(simd, &mut sums, taps, window, first + rounds * width);
        }
    }
    if pairs > 0 {
        for (sum, other) in sums.iter_mut().zip(others) {
            *sum += other;
        }
    }
    sums
}

/// Adds the two samples that meet the same tap before it multiplies. That takes more loads and fewer
/// multiplications, which pays where those are instructions of their own.
#[inline(always)]
fn folded<S: Simd, const TAPS: usize>(
    simd: S,
    taps: &[f32; TAPS],
    window: &[f32],
) -> [S::f32s; GROUP] {
    let (width, mut sums) = (lanes::<S>(), [splat(simd, 0.0); GROUP]);
    for (k, &tap) in taps[..TAPS / 2].iter().enumerate() {
        for (vector, sum) in sums.iter_mut().enumerate() {
            let at = vector * width;
            let term = (load(simd, window, at + k) + load(simd, window, at + TAPS - 1 - k)) * tap;
            *sum += term;
        }
    }
    if TAPS % 2 == 1 {
        add_tap(simd, &mut sums, taps, window, TAPS / 2);
    }
    sums
}

#[inline(always)]
fn add_tap<S: Simd, const TAPS: usize>(
    simd: S,
    sums: &mut [S::f32s; GROUP],
    taps: &[f32; TAPS],
    window: &[f32],
    k: usize,
) {
    let width = lanes::<S>();
    for (vector, sum) in sums.iter_mut().enumerate() {
        let samples = match TAPS <= SHORT && width == MAX_LANES {
            true => load_or_slide(simd, window, vector * width, k),
            false => load(simd, window, k + vector * width),
        };
        *sum = samples.mul_add(taps[k], *sum);
    }
}

/// The vector that starts `k` samples after `at`, within the widest vector's length.
///
/// A vector that wide straddles two cache lines wherever it starts, and short filters would wait for
/// their loads. So some of them are cut from two vectors that are in registers already.
#[inline(always)]
fn load_or_slide<S: Simd>(simd: S, window: &[f32], at: usize, k: usize) -> S::f32s {
    let (first, second) = (load(simd, window, at), load(simd, window, at + lanes::<S>()));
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
        let half: [f32; TAPS] = std::array::from_fn(|_| rng.f32() - 0.5);
        let taps: [f32; TAPS] = std::array::from_fn(|k| half[k.min(TAPS - 1 - k)]);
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
