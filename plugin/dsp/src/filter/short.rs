//! Doubling and halving the rate with a filter of seven taps, for Ultra in Minimum phase.
//!
//! It is a third as long as the half-band that it stands in for, and droops where that is flat. The
//! stage's equalisers take the droop out. Either direction delays by three samples of the higher rate.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::design::TAPS_SHORT_8X;
use crate::buffer::{Buffer, MAX_PERIODS, steps};
use crate::simd::{lanes, load, store};

/// Symmetric taps with a sum of one.
pub(crate) type Taps = [f32; TAPS_SHORT_8X];

/// The even taps on the four samples that end `at` the vector.
#[inline(always)]
fn even_taps<S: Simd>(simd: S, taps: Taps, input: &Buffer, at: usize) -> S::f32s {
    let outer = load(simd, input, at) + load(simd, input.reach(3), at);
    let inner = load(simd, input.reach(1), at) + load(simd, input.reach(2), at);
    inner.mul_add(taps[2], outer * taps[0])
}

/// The odd taps on the three samples that start `at` the vector.
#[inline(always)]
fn odd_taps<S: Simd>(simd: S, taps: Taps, window: &[f32], at: usize) -> S::f32s {
    let outer = load(simd, window, at) + load(simd, window, at + 2);
    load(simd, window, at + 1).mul_add(taps[3], outer * taps[1])
}

/// Makes `2·len` samples out of `len`. `input` must be joined to three samples of its past.
#[simd]
pub(crate) fn double<S: Simd>(
    simd: S,
    taps: &Taps,
    input: &Buffer,
    output: &mut Buffer,
    len: usize,
) {
    let taps = taps.map(|tap| 2.0 * tap);
    for at in steps(len.min(MAX_PERIODS / 2), lanes::<S>()) {
        let even = even_taps(simd, taps, input, at);
        let (first, second) = even.interleave(odd_taps(simd, taps, input.reach(2), at));
        store::<S>(first, output, 2 * at);
        store::<S>(second, output, 2 * at + lanes::<S>());
    }
}

/// Makes `len` samples out of a stream that has been split in two. The newest sample in each output
/// is one of `newer`, and the one before it is one of `older`, which is `back` behind its block.
#[simd]
pub(crate) fn halve<S: Simd>(
    simd: S,
    taps: &Taps,
    (newer, older, back): (&Buffer, &Buffer, usize),
    output: &mut Buffer,
    len: usize,
) {
    let (taps, older) = (*taps, older.reach(back + 2));
    for at in steps(len.min(MAX_PERIODS / 2), lanes::<S>()) {
        let sum = even_taps(simd, taps, newer, at) + odd_taps(simd, taps, older, at);
        store::<S>(sum, output, at);
    }
}
