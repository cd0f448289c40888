//! The equalisers at both ends of a stage. They also pad each half of it to the common delay.

use fearless_simd::Simd;

use crate::filter::design::{BUS_PAST, BUS_RATIO, EqualiserTaps};
use crate::filter::fir::{EQUALISER_DELAY, equalise};
use crate::latency::Delays;
use crate::planes::{Bus, Past, Row};

const _: () = assert!(Delays::LINEAR.half_stage() + EQUALISER_DELAY <= BUS_RATIO * BUS_PAST);

/// Reads a signal that is already joined to its past.
#[derive(Clone, Copy, Default)]
pub(super) struct Equaliser {
    taps: EqualiserTaps,
    /// How far before the block the first window starts.
    reach: usize,
}

impl Equaliser {
    /// An equaliser that delays by `delay` bus samples, which must be at least its own delay.
    pub fn new(taps: EqualiserTaps, delay: usize) -> Self {
        Self { taps, reach: delay + EQUALISER_DELAY }
    }

    #[inline(always)]
    pub fn process<S: Simd>(
        &self,
        simd: S,
        input: &Bus,
        output: &mut [Row; BUS_RATIO],
        frames: usize,
    ) {
        equalise(simd, &self.taps, (input, self.reach), output, frames);
    }
}

/// The equaliser at a stage's exit, which keeps each channel's past itself.
pub(super) struct Exit {
    equaliser: Equaliser,
    pasts: Vec<Past<BUS_RATIO, BUS_PAST>>,
}

impl Exit {
    pub fn new(channels: usize) -> Self {
        Self { equaliser: Equaliser::default(), pasts: vec![Past::default(); channels] }
    }

    pub fn reset(&mut self, taps: EqualiserTaps, delay: usize) {
        self.equaliser = Equaliser::new(taps, delay);
        self.pasts.fill(Past::default());
    }

    /// Puts a channel's past in front of the signal that [`Self::process`] is going to get.
    #[inline(always)]
    pub fn prepare(&self, channel: usize, input: &mut Bus) {
        self.pasts[channel].restore(&mut input[..]);
    }

    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        channel: usize,
        input: &Bus,
        output: &mut Bus,
        frames: usize,
    ) {
        self.equaliser.process(simd, input, output, frames);
        self.pasts[channel].save(&input[..], frames);
    }
}
