//! Finds the peaks between samples, by raising the rate eight times.
//!
//! That comes close to what a converter puts out. The meters of BS.1770 interpolate with short
//! filters, and on bright signals read up to half a decibel more, so their readings count too.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::buffer::{Buffer, CHUNK, History, steps};
use crate::filter::design::{FILTERS, Filters, TAPS_METER, TAPS_POINT};
use crate::latency::DETECTOR_FRAMES;
use crate::simd::{lanes, load, splat, store};

/// A peak lies between the eight points, and up to this much above them on bright signals.
const HEADROOM: f32 = 1.004;
/// How far back the detector reads the samples.
pub(super) const PAST: usize = TAPS_METER - 1;
/// How far back it reads the points half-way between them, which is a frame less than the samples
/// around those.
const BETWEEN_PAST: usize = DETECTOR_FRAMES + (TAPS_POINT / 2 - 1) / 2;
const _: () = assert!(TAPS_POINT % 4 == 2, "a window starts on a sample");

/// One channel's detector.
#[derive(Clone, Copy, Default)]
pub(super) struct Detector(History<BETWEEN_PAST>);

impl Detector {
    /// Raises each of `len` peaks to the largest of its frame's points. `samples` starts with
    /// [`PAST`], and `between` has the point half a frame before each of the chunk's own.
    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        samples: &[f32],
        between: &mut Buffer,
        peaks: &mut [f32; CHUNK],
        len: usize,
    ) {
        self.0.join(between, len);
        let (len, width) = (len.min(CHUNK), lanes::<S>());
        let (samples, between) = (&samples[..PAST + CHUNK], between.reach(BETWEEN_PAST));
        let Filters { meters, points, .. } = &*FILTERS;
        for at in steps(len, width) {
            // The signal at twice the rate, around both halves of a frame.
            let mut doubled = [splat(simd, 0.0); TAPS_POINT + 1];
            for (k, vector) in doubled.iter_mut().enumerate() {
                *vector = match k % 2 {
                    0 => load(simd, samples, at + k / 2 + PAST - BETWEEN_PAST - 1),
                    _ => load(simd, between, at + k / 2),
                };
            }
            let ends = doubled[TAPS_POINT / 2].abs().max(doubled[TAPS_POINT / 2 + 1].abs());
            let halves =
                points.peak(simd, |k| doubled[k]).max(points.peak(simd, |k| doubled[k + 1]));
            let peak = ends.max(halves) * HEADROOM;
            store::<S>(load(simd, peaks, at).max(peak), peaks, at);
        }
        // One loop for both would be too long for the processor to overlap its rounds.
        for at in steps(len, width) {
            let metered = meters.peak(
                simd,
                #[inline(always)]
                |k| load(simd, samples, at + k),
            );
            store::<S>(load(simd, peaks, at).max(metered), peaks, at);
        }
    }
}
