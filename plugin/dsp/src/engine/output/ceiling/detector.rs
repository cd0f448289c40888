//! Finds the peaks between samples, by raising the rate eight times.
//!
//! That comes close to what a converter puts out. The meters of BS.1770 interpolate with short
//! filters, and on bright signals read up to half a decibel more, so their readings count too.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::buffer::{Buffer, CHUNK, History, steps};
use crate::filter::design::{FILTERS, TAPS_4X, TAPS_8X, TAPS_METER};
use crate::filter::fir::{GROUP, convolve};
use crate::filter::halfband::double;
use crate::latency::DETECTOR_FRAMES;
use crate::simd::{lanes, load, splat, store};

/// A meter may read 0.07 dB over, which spares most steady tones from following its error.
const METER_SHARE: f32 = 0.992;
/// A peak lies between the eight points, and up to this much above them on bright signals.
const HEADROOM: f32 = 1.004;
/// How far back the detector reads the samples.
pub(super) const PAST: usize = DETECTOR_FRAMES + TAPS_METER / 2;
const _: () = assert!(PAST + 1 >= TAPS_METER, "a meter would read ahead");

/// One channel's past at twice and four times the host rate.
#[derive(Clone, Copy, Default)]
pub(super) struct Detector {
    doubled: History<TAPS_4X>,
    quadrupled: History<TAPS_8X>,
}

impl Detector {
    /// Raises each frame's peak to the largest of its points. `samples` starts with [`PAST`], and
    /// `between` has the point half a frame before each of the chunk's own.
    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        samples: &[f32],
        between: &[f32; CHUNK],
        peaks: &mut [f32],
        [points, quadrupled]: &mut [Buffer; 2],
    ) {
        let (len, filters, width) = (peaks.len().min(CHUNK), &*FILTERS, lanes::<S>());
        for at in steps(len, width) {
            let (first, second) =
                load(simd, between, at).interleave(load(simd, samples, PAST + at));
            store::<S>(first, points, 2 * at);
            store::<S>(second, points, 2 * at + width);
        }
        self.doubled.join(points, 2 * len);
        double(simd, &filters.halfband_4x, points, quadrupled, 2 * len);
        self.quadrupled.join(quadrupled, 4 * len);

        // The last doubling keeps only the largest of each frame's eight points.
        for at in steps(len, width) {
            let past = quadrupled.reach(TAPS_8X - 1);
            let mut pairs: [S::f32s; GROUP] = convolve(simd, &filters.halfband_8x, past, 4 * at);
            for (vector, between) in pairs.iter_mut().enumerate() {
                let sample = load(simd, past, TAPS_8X / 2 + 4 * at + vector * width);
                *between = between.abs().max(sample.abs());
            }
            let halves = (
                larger::<S>(pairs[0], pairs[1]),
                larger::<S>(pairs[2], pairs[3]),
            );
            let metered = meter(simd, &filters.meters, samples, at) * METER_SHARE;
            store::<S>(
                metered.max(larger::<S>(halves.0, halves.1) * HEADROOM),
                points,
                at,
            );
        }
        // The bits of positive floats sort like their values, and this maximum vectorises.
        for (peak, point) in peaks.iter_mut().zip(&points[..]) {
            *peak = f32::from_bits(peak.to_bits().max(point.to_bits()));
        }
    }
}

/// The larger of each two neighbours in two vectors.
#[inline(always)]
fn larger<S: Simd>(first: S::f32s, second: S::f32s) -> S::f32s {
    let (even, odd) = first.deinterleave(second);
    even.max(odd)
}

/// The most that any of the meters' filters makes of the windows from `at` on.
#[inline(always)]
fn meter<S: Simd, const COUNT: usize>(
    simd: S,
    filters: &[[f32; TAPS_METER]; COUNT],
    samples: &[f32],
    at: usize,
) -> S::f32s {
    let window = &samples[at..][..TAPS_METER + lanes::<S>()];
    let mut sums = [splat(simd, 0.0); COUNT];
    for k in 0..TAPS_METER {
        for (sum, taps) in sums.iter_mut().zip(filters) {
            *sum = load(simd, window, k).mul_add(taps[k], *sum);
        }
    }
    let mut peak = splat(simd, 0.0);
    for sum in sums {
        peak = peak.max(sum.abs());
    }
    peak
}
