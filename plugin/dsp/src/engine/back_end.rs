//! The back end, which downsamples from the bus to the host rate.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::chunk::{ChannelBuffers, Chunk, Scratch};
use crate::Phase;
use crate::buffer::{Buffer, CHUNK, History};
use crate::filter::allpass::Cascade;
use crate::filter::design::{BUS_RATIO, FILTERS, Filters, TAPS_2X, TAPS_4X};
use crate::filter::halfband::{halve, halve_to_host};
use crate::planes::Past;
use crate::simd::MAX_LANES;

/// One channel's past on the bus, and in each frame's two samples at twice the rate. Whole, aligned
/// vectors are the quickest to copy.
#[derive(Clone, Default)]
#[repr(C, align(64))]
struct Pasts {
    bus: Past<BUS_RATIO, { TAPS_4X / 2 }>,
    even: History<{ TAPS_2X.next_multiple_of(MAX_LANES) }>,
    odd: History<{ (TAPS_2X / 2).next_multiple_of(MAX_LANES) }>,
}

pub(super) struct BackEnd {
    filters: &'static Filters,
    phase: Phase,
    channels: Vec<Pasts>,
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

    /// Brings each channel's shaped bus down to the host rate, into the buffer that `pick` returns.
    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        chunk: &mut Chunk,
        pick: fn(&mut ChannelBuffers) -> &mut Buffer,
    ) {
        let (len, filters) = (chunk.frames, self.filters);
        let (channels, Scratch { spare, own_spares, .. }) = chunk.split();
        match self.phase {
            Phase::Linear => {
                for (pasts, buffers) in self.channels.iter().zip(&mut *channels) {
                    pasts.bus.restore(&mut buffers.shaped[..]);
                }
                let parts = self.channels.iter_mut().zip(&*channels).zip(&mut *own_spares);
                for ((pasts, ChannelBuffers { shaped, .. }), halved) in parts {
                    pasts.even.restore(&mut halved[0]);
                    pasts.odd.restore(&mut halved[1]);
                    halve::<S, 0, _, _, _>(simd, &filters.halfband_4x, shaped, halved, len);
                    pasts.bus.save(&shaped[..], len);
                }
                let parts = self.channels.iter_mut().zip(channels).zip(own_spares);
                for ((pasts, buffers), halved) in parts {
                    halve_to_host(simd, &filters.halfband_2x, halved, pick(buffers), len);
                    pasts.even.save(&halved[0], len);
                    pasts.odd.save(&halved[1], len);
                }
            }
            Phase::Minimum => {
                for (cascade, pair) in self.pairs.iter_mut().zip(channels.chunks_mut(2)) {
                    for (buffers, samples) in pair.iter().zip(&mut *spare) {
                        buffers.shaped.interleave(simd, samples, len);
                    }
                    if pair.len() == 1 {
                        spare[1][..BUS_RATIO * len].fill(0.0);
                    }
                    cascade.quarter(simd, spare.each_mut().map(|samples| &mut samples[..]), len);
                    for (buffers, samples) in pair.iter_mut().zip(&*spare) {
                        pick(buffers)[..CHUNK].copy_from_slice(&samples[..CHUNK]);
                    }
                }
            }
        }
    }
}
