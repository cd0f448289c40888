//! Finds the peaks between samples, by raising the rate eight times.
//!
//! A long filter comes close to what a converter puts out. A short one also reads the peaks as the
//! meters of BS.1770 do, which on bright signals can be half a decibel higher.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::buffer::{Buffer, CHUNK, History, steps};
use crate::filter::design::{FILTERS, TAPS_4X, TAPS_8X, TAPS_DETECTOR};
use crate::filter::fir::{GROUP, convolve};
use crate::filter::halfband::{double, double_window};
use crate::latency::DETECTOR_FRAMES;
use crate::simd::{lanes, load, splat, store};

/// A meter may read 0.22 dB over. Its error beats with the sample rate, and a gain that followed all
/// of it would modulate steady tones.
const METER_SHARE: f32 = 0.975;
/// From this rate on, meters only double it.
const METER_2X_HZ: f64 = 96_000.0;

/// One channel's past at twice and four times the host rate.
#[derive(Clone, Copy, Default)]
pub(super) struct Detector {
    doubled: History<TAPS_4X>,
    quadrupled: History<TAPS_8X>,
}

impl Detector {
    /// Raises each frame's peak to the largest of its points. `window` starts with as much of the
    /// past as the first half-band reads.
    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        rate_hz: f64,
        window: &[f32],
        peaks: &mut [f32],
        [points, quadrupled]: &mut [Buffer; 2],
    ) {
        let (len, filters, width) = (peaks.len().min(CHUNK), &*FILTERS, lanes::<S>());
        double_window(simd, &filters.detector, window, points, len);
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
            store::<S>(larger::<S>(halves.0, halves.1), points, at);
        }
        match rate_hz < METER_2X_HZ {
            true => meter(simd, &filters.meter_4x, window, points, len),
            false => meter(simd, &filters.meter_2x, window, points, len),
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

/// Raises `peaks` to what a meter reads just before the same frames.
#[inline(always)]
fn meter<S: Simd, const TAPS: usize, const POINTS: usize>(
    simd: S,
    filters: &[[f32; TAPS]; POINTS],
    window: &[f32],
    peaks: &mut Buffer,
    len: usize,
) {
    let start = TAPS_DETECTOR - 1 - DETECTOR_FRAMES - TAPS / 2;
    for at in steps(len, lanes::<S>()) {
        let window = &window[start + at..][..TAPS + lanes::<S>()];
        let mut sums = [splat(simd, 0.0); POINTS];
        for k in 0..TAPS {
            for (sum, taps) in sums.iter_mut().zip(filters) {
                *sum = load(simd, window, k).mul_add(taps[k], *sum);
            }
        }
        let mut peak = load(simd, peaks, at);
        for sum in sums {
            peak = peak.max(sum.abs() * METER_SHARE);
        }
        store::<S>(peak, peaks, at);
    }
}
