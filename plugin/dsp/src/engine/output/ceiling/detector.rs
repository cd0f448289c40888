//! Finds the peaks between samples, by raising the rate eight times.
//!
//! A long filter comes close to what a converter puts out. A short one also reads the peaks as the
//! meters of BS.1770 do, which on bright signals can be some tenths of a decibel higher.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::buffer::{Buffer, CHUNK, History, MAX_PERIODS, steps};
use crate::filter::design::{FILTERS, TAPS_4X, TAPS_8X, TAPS_DETECTOR, TAPS_METER};
use crate::filter::halfband::{double, double_window};
use crate::latency::DETECTOR_FRAMES;
use crate::simd::{lanes, load, splat, store};

/// Where the meter's window starts in the long filter's, for points just before the same frame.
const METER_START: usize = TAPS_DETECTOR - 1 - DETECTOR_FRAMES - TAPS_METER / 2;

/// One channel's past at twice and four times the host rate.
#[derive(Clone, Copy, Default)]
pub(super) struct Detector {
    doubled: History<TAPS_4X>,
    quadrupled: History<TAPS_8X>,
}

impl Detector {
    /// Raises each frame's peak to the largest of its eight points. `window` starts with as much of
    /// the past as the first half-band reads.
    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        window: &[f32],
        peaks: &mut [f32],
        [points, other]: &mut [Buffer; 2],
    ) {
        let (len, filters, width) = (peaks.len(), &*FILTERS, lanes::<S>());
        double_window(simd, &filters.detector, window, points, len);
        self.doubled.join(points, 2 * len);
        double(simd, &filters.halfband_4x, points, other, 2 * len);
        self.quadrupled.join(other, 4 * len);
        double(simd, &filters.halfband_8x, other, points, 4 * len);

        // Three rounds, each of which keeps the larger of two neighbours.
        for kept in [4 * len, 2 * len, len] {
            for at in steps(kept.min(MAX_PERIODS / 2), width) {
                let pair = (
                    load(simd, points, 2 * at),
                    load(simd, points, 2 * at + width),
                );
                let (even, odd) = pair.0.deinterleave(pair.1);
                store::<S>(even.abs().max(odd.abs()), points, at);
            }
        }
        for at in steps(len.min(CHUNK), width) {
            let window = &window[METER_START + at..][..TAPS_METER + width];
            let mut sums = [splat(simd, 0.0); 3];
            for k in 0..TAPS_METER {
                for (sum, taps) in sums.iter_mut().zip(&filters.meter) {
                    *sum = load(simd, window, k).mul_add(taps[k], *sum);
                }
            }
            let metered = sums[0].abs().max(sums[1].abs()).max(sums[2].abs());
            store::<S>(metered.max(load(simd, points, at)), points, at);
        }
        for (peak, point) in peaks.iter_mut().zip(&points[..]) {
            *peak = peak.max(*point);
        }
    }
}
