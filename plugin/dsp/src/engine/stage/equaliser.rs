//! The equalisers at both ends of a stage. They also pad each half of it to the common delay.

use fearless_simd::Simd;

use crate::buffer::{Buffer, History};
use crate::filter::design::{BUS_PAST, EqualiserTaps};
use crate::filter::fir::{EQUALISER_DELAY, equalise};
use crate::latency::Delays;

/// The furthest back that an equaliser's window can start.
const LONGEST_REACH: usize = Delays::LINEAR.half_stage() + EQUALISER_DELAY;
const _: () = assert!(LONGEST_REACH <= BUS_PAST);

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
    pub fn process<S: Simd>(&self, simd: S, input: &Buffer, output: &mut Buffer, len: usize) {
        equalise(simd, &self.taps, input.reach(self.reach), output, len);
    }
}

/// The equaliser at a stage's exit, which keeps each channel's past itself.
pub(super) struct Exit {
    equaliser: Equaliser,
    pasts: Vec<History<LONGEST_REACH>>,
}

impl Exit {
    pub fn new(channels: usize) -> Self {
        Self { equaliser: Equaliser::default(), pasts: vec![History::default(); channels] }
    }

    pub fn reset(&mut self, taps: EqualiserTaps, delay: usize) {
        self.equaliser = Equaliser::new(taps, delay);
        self.pasts.fill(History::default());
    }

    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        channel: usize,
        input: &mut Buffer,
        output: &mut Buffer,
        len: usize,
    ) {
        self.pasts[channel].join(input, len);
        self.equaliser.process(simd, input, output, len);
    }
}
