//! Doubling and halving the rate.
//!
//! Every other tap of a half-band is zero, so one branch is a filter of `TAPS` taps and the other a
//! delay. Either direction delays by `TAPS − 1` samples of the higher rate. Every input must be
//! joined to that much of its past.

use std::ops::DerefMut;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::design::TAPS_2X;
use super::fir::{convolve, symmetric};
use crate::buffer::{Buffer, CHUNK, steps};
use crate::planes::{Planes, Row};
use crate::simd::{lanes, load, store};

/// Doubles the host's rate.
#[inline(always)]
pub(crate) fn double_host<S: Simd>(
    simd: S,
    taps: &[f32; TAPS_2X],
    input: &Buffer,
    output: &mut Planes<2>,
    frames: usize,
) {
    convolve(simd, taps, input.reach(TAPS_2X - 1), &mut output[0], frames);
    for at in steps(frames.min(CHUNK), lanes::<S>()) {
        store::<S>(load(simd, input.reach(TAPS_2X / 2 - 1), at), &mut output[1], at);
    }
}

/// Halves the rate down to the host's, from each frame's two samples.
#[inline(always)]
pub(crate) fn halve_to_host<S: Simd>(
    simd: S,
    taps: &[f32; TAPS_2X],
    [even, odd]: &[Buffer; 2],
    output: &mut Buffer,
    frames: usize,
) {
    convolve(simd, taps, even.reach(TAPS_2X - 1), output, frames);
    for at in steps(frames.min(CHUNK), lanes::<S>()) {
        let delayed = load(simd, odd.reach(TAPS_2X / 2), at);
        store::<S>((load(simd, output, at) + delayed) * 0.5, output, at);
    }
}

/// Doubles a rate above the host's.
#[simd]
pub(crate) fn double<S: Simd, const TAPS: usize, const LOW: usize, const HIGH: usize>(
    simd: S,
    taps: &[f32; TAPS],
    input: &Planes<LOW>,
    output: &mut [Row; HIGH],
    frames: usize,
) {
    const { assert!(HIGH == 2 * LOW) };
    for at in steps(frames, lanes::<S>()) {
        let sums: [_; LOW] = symmetric(
            simd,
            taps,
            #[inline(always)]
            |k| load(simd, input.before(k, TAPS - 1), at),
        );
        for (plane, between) in sums.into_iter().enumerate() {
            let delayed = load(simd, input.before(plane, TAPS / 2 - 1), at);
            store::<S>(between, &mut output[2 * plane], at);
            store::<S>(delayed, &mut output[2 * plane + 1], at);
        }
    }
}

/// Halves a rate, to one that is still above the host's. With a `LEAD` of one it centres on the
/// other samples, and delays by one less.
#[simd]
pub(crate) fn halve<
    S: Simd,
    const LEAD: usize,
    const TAPS: usize,
    const LOW: usize,
    const HIGH: usize,
>(
    simd: S,
    taps: &[f32; TAPS],
    input: &Planes<HIGH>,
    output: &mut [impl DerefMut<Target = [f32]>; LOW],
    frames: usize,
) {
    const { assert!(HIGH == 2 * LOW) };
    for at in steps(frames, lanes::<S>()) {
        let sums: [_; LOW] = symmetric(
            simd,
            taps,
            #[inline(always)]
            |k| load(simd, input.before(2 * k + LEAD, 2 * (TAPS - 1)), at),
        );
        for (plane, sum) in sums.into_iter().enumerate() {
            let delayed = load(simd, input.before(2 * plane + LEAD, TAPS - 1), at);
            store::<S>((sum + delayed) * 0.5, &mut output[plane], at);
        }
    }
}
