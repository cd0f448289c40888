//! Doubling and halving the rate with a filter of seven taps, for Ultra in Minimum phase.
//!
//! It is a third as long as the half-band that it stands in for, and droops where that is flat. The
//! stage's equalisers take the droop out. Either direction delays by three samples of the higher rate.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::design::{BUS_RATIO, TAPS_SHORT_8X};
use super::fir::symmetric;
use crate::buffer::steps;
use crate::planes::{Bus, Planes, Row};
use crate::simd::{lanes, load, store};

/// Symmetric taps with a sum of one.
pub(crate) type Taps = [f32; TAPS_SHORT_8X];

fn branches([a, b, c, d, e, f, g]: Taps) -> ([f32; 4], [f32; 3]) {
    ([a, c, e, g], [b, d, f])
}

/// Doubles the rate of the bus, which must be joined to three samples of its past.
#[simd]
pub(crate) fn double<S: Simd>(
    simd: S,
    taps: &Taps,
    input: &Bus,
    output: &mut [Row; 2 * BUS_RATIO],
    frames: usize,
) {
    let (even_taps, odd_taps) = branches(taps.map(|tap| 2.0 * tap));
    for at in steps(frames, lanes::<S>()) {
        let even: [_; BUS_RATIO] = symmetric(
            simd,
            &even_taps,
            #[inline(always)]
            |k| load(simd, input.before(k, 3), at),
        );
        let odd: [_; BUS_RATIO] = symmetric(
            simd,
            &odd_taps,
            #[inline(always)]
            |k| load(simd, input.before(k, 2), at),
        );
        for plane in 0..BUS_RATIO {
            store::<S>(even[plane], &mut output[2 * plane], at);
            store::<S>(odd[plane], &mut output[2 * plane + 1], at);
        }
    }
}

/// Halves the rate down to the bus. `input` must be joined to six samples of its past. With a `LEAD`
/// of one it centres on the other samples, and delays by one less.
#[simd]
pub(crate) fn halve<S: Simd, const LEAD: usize>(
    simd: S,
    taps: &Taps,
    input: &Planes<{ 2 * BUS_RATIO }>,
    output: &mut Bus,
    frames: usize,
) {
    let (even_taps, odd_taps) = branches(*taps);
    for at in steps(frames, lanes::<S>()) {
        let even: [_; BUS_RATIO] = symmetric(
            simd,
            &even_taps,
            #[inline(always)]
            |k| load(simd, input.before(2 * k + LEAD, 6), at),
        );
        let odd: [_; BUS_RATIO] = symmetric(
            simd,
            &odd_taps,
            #[inline(always)]
            |k| load(simd, input.before(2 * k + LEAD, 5), at),
        );
        for plane in 0..BUS_RATIO {
            store::<S>(even[plane] + odd[plane], &mut output[plane], at);
        }
    }
}
