//! Doubling and halving the rate.
//!
//! Every other tap of a half-band is zero, so one branch is a filter of `TAPS` taps and the other a
//! delay. Either direction delays by `TAPS − 1` samples of the higher rate.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::fir::{GROUP, convolve};
use crate::buffer::{Buffer, History, MAX_PERIODS, steps};
use crate::simd::{lanes, load, store};

/// Makes `2·len` samples out of `len`. `input` must be joined to `TAPS − 1` samples of its past.
#[simd]
pub(crate) fn double<S: Simd, const TAPS: usize>(
    simd: S,
    taps: &[f32; TAPS],
    input: &Buffer,
    output: &mut Buffer,
    len: usize,
) {
    let (window, group) = (input.reach(TAPS - 1), GROUP * lanes::<S>());
    for at in steps(len.min(MAX_PERIODS / 2), group) {
        let delayed = &window[TAPS / 2 + at..][..group];
        let output = &mut output[2 * at..][..2 * group];
        let sums = convolve(simd, taps, window, at);
        for (vector, between) in sums.into_iter().enumerate() {
            let at = vector * lanes::<S>();
            let (first, second) = between.interleave(load(simd, delayed, at));
            store::<S>(first, output, 2 * at);
            store::<S>(second, output, 2 * at + lanes::<S>());
        }
    }
}

/// The past of a stream whose rate is being halved.
#[derive(Clone, Copy, Default)]
pub(crate) struct Halver<const PAST: usize> {
    even: History<PAST>,
    odd: History<PAST>,
}

impl<const PAST: usize> Halver<PAST> {
    /// Splits the first `2·len` samples of `block` into the even and the odd, each joined to its past.
    #[inline(always)]
    pub fn split<S: Simd>(
        &mut self,
        simd: S,
        block: &Buffer,
        [even, odd]: &mut [Buffer; 2],
        len: usize,
    ) {
        let width = lanes::<S>();
        let halves = even.chunks_exact_mut(width).zip(odd.chunks_exact_mut(width));
        for (pair, (even, odd)) in
            block.chunks_exact(2 * width).zip(halves).take(len.div_ceil(width))
        {
            let (first, second) = load(simd, pair, 0).deinterleave(load(simd, pair, width));
            first.store_slice(even);
            second.store_slice(odd);
        }
        self.even.join(even, len);
        self.odd.join(odd, len);
    }

    /// Replaces the first `2·len` samples of `block` by `len`.
    #[simd]
    pub fn process<S: Simd, const TAPS: usize>(
        &mut self,
        simd: S,
        taps: &[f32; TAPS],
        block: &mut Buffer,
        halves: &mut [Buffer; 2],
        len: usize,
    ) {
        const { assert!(TAPS <= PAST) };
        self.split(simd, block, halves, len);
        halve(simd, taps, (&halves[0], &halves[1], 1), block, len);
    }
}

/// Makes `len` samples out of a stream that has been split in two. The newest sample in each output
/// is one of `newer`, and the one before it is one of `older`, which is `back` behind its block.
#[inline(always)]
pub(crate) fn halve<S: Simd, const TAPS: usize>(
    simd: S,
    taps: &[f32; TAPS],
    (newer, older, back): (&Buffer, &Buffer, usize),
    block: &mut Buffer,
    len: usize,
) {
    let width = lanes::<S>();
    let group = GROUP * width;
    for at in steps(len.min(MAX_PERIODS / 2), group) {
        let delayed = &older.reach(TAPS / 2 - 1 + back)[at..][..group];
        let output = &mut block[at..][..group];
        let sums = convolve(simd, taps, newer.reach(TAPS - 1), at);
        for (vector, sum) in sums.into_iter().enumerate() {
            let at = vector * width;
            store::<S>((sum + load(simd, delayed, at)) * 0.5, output, at);
        }
    }
}
