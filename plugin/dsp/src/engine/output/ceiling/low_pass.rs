//! Takes out what lies near half the sample rate, ahead of True Peak's detector.
//!
//! Clipping leaves harmonics right up there, where no finite filter can tell the peaks between
//! samples. Once they are gone, the same kernel half a frame earlier gives those points exactly.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::buffer::CHUNK;
use crate::delay::DelayLine;
use crate::engine::output::crossfade;
use crate::filter::design::{FILTERS, TAPS_BETWEEN, TAPS_LOW_PASS};
use crate::filter::fir::convolve;

const PAST: usize = TAPS_LOW_PASS - 1;

/// The filter for one channel.
#[derive(Clone)]
pub(super) struct LowPass(DelayLine);

impl LowPass {
    pub fn new() -> Self {
        Self(DelayLine::new(PAST, CHUNK))
    }

    pub fn reset(&mut self) {
        self.0.reset(PAST, 0.0);
    }

    /// Writes the filtered samples, and the point half a frame before each. Where it is given
    /// `unfiltered` shares, so much of each sample is only delayed.
    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        samples: &[f32],
        [filtered, between]: [&mut [f32]; 2],
        unfiltered: Option<&[f32]>,
    ) {
        self.0.push(samples);
        let (window, filters, len) = (self.0.delayed(PAST), &*FILTERS, samples.len());
        convolve(simd, &filters.low_pass, window, filtered, len);
        convolve(simd, &filters.between, &window[(PAST - TAPS_BETWEEN) / 2..], between, len);
        if let Some(shares) = unfiltered {
            crossfade(filtered, self.0.delayed(PAST / 2), shares.iter().copied());
        }
    }
}
