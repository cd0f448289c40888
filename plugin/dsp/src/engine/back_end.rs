//! The back end, which downsamples from the bus to the host rate.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::chunk::{ChannelBuffers, Chunk, Scratch};
use crate::Phase;
use crate::buffer::Buffer;
use crate::filter::allpass::Cascade;
use crate::filter::design::{BUS_RATIO, FILTERS, Filters, HOST_PAST, TAPS_4X};
use crate::filter::halfband::Halver;

pub(super) struct BackEnd {
    filters: &'static Filters,
    phase: Phase,
    channels: Vec<(Halver<TAPS_4X>, Halver<HOST_PAST>)>,
    /// Minimum's filters, each for two channels.
    pairs: Vec<Cascade>,
}

impl BackEnd {
    pub fn new(channels: usize) -> Self {
        Self {
            filters: &FILTERS,
            phase: Phase::default(),
            channels: vec![Default::default(); channels],
            pairs: vec![FILTERS.cascade; channels.div_ceil(2)],
        }
    }

    pub fn reset(&mut self, phase: Phase) {
        self.phase = phase;
        self.channels.fill(Default::default());
        self.pairs.fill(self.filters.cascade);
    }

    /// Brings one of each channel's signals down to the host rate.
    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        chunk: &mut Chunk,
        pick: fn(&mut ChannelBuffers) -> &mut Buffer,
    ) {
        let (len, filters) = (chunk.frames, self.filters);
        let (channels, Scratch { spare, .. }) = chunk.split();
        match self.phase {
            Phase::Linear => {
                for ((from_4x, from_2x), buffers) in self.channels.iter_mut().zip(channels) {
                    let signal = pick(buffers);
                    from_4x.process(simd, &filters.halfband_4x, signal, spare, 2 * len);
                    from_2x.process(simd, &filters.halfband_2x, signal, spare, len);
                }
            }
            Phase::Minimum => {
                for (cascade, pair) in self.pairs.iter_mut().zip(channels.chunks_mut(2)) {
                    let [left, right] = match pair {
                        [left, right] => [pick(left), pick(right)],
                        [only, ..] => {
                            spare[0][..BUS_RATIO * len].fill(0.0);
                            [pick(only), &mut spare[0]]
                        }
                        [] => continue,
                    };
                    cascade.quarter(simd, [left, right], len);
                }
            }
        }
    }
}
