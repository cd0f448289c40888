//! The front end, which upsamples from the host rate to the bus.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::chunk::{Chunk, Scratch};
use crate::Phase;
use crate::buffer::History;
use crate::filter::allpass::Cascade;
use crate::filter::design::{BUS_PAST, BUS_RATIO, FILTERS, Filters, TAPS_2X, TAPS_4X};
use crate::filter::halfband::{double, double_host};
use crate::planes::Past;
use crate::simd::MAX_LANES;

/// One channel's past at each rate. Whole, aligned vectors are the quickest to copy.
#[derive(Clone, Default)]
#[repr(C, align(64))]
struct Pasts {
    host: History<{ TAPS_2X.next_multiple_of(MAX_LANES) }>,
    doubled: Past<2, { TAPS_4X / 2 }>,
    bus: Past<BUS_RATIO, BUS_PAST>,
}

pub(super) struct FrontEnd {
    filters: &'static Filters,
    phase: Phase,
    channels: Vec<Pasts>,
    /// Minimum's filters, each for two channels.
    pairs: Vec<Cascade>,
}

impl FrontEnd {
    pub fn new(channels: usize) -> Self {
        Self {
            filters: &FILTERS,
            phase: Phase::default(),
            channels: vec![Pasts::default(); channels],
            pairs: vec![FILTERS.cascade; channels.div_ceil(2)],
        }
    }

    pub fn reset(&mut self, phase: Phase) {
        self.phase = phase;
        self.channels.fill(Pasts::default());
        self.pairs.fill(self.filters.cascade);
    }

    /// Fills the bus.
    #[simd]
    pub fn process<S: Simd>(&mut self, simd: S, chunk: &mut Chunk) {
        let (len, filters) = (chunk.frames, self.filters);
        let (channels, Scratch { spare, doubled, .. }) = chunk.split();
        for (pasts, buffers) in self.channels.iter_mut().zip(&mut *channels) {
            pasts.bus.restore(&mut buffers.bus[..]);
            if self.phase == Phase::Linear {
                pasts.host.join(&mut buffers.host, len);
            }
        }
        match self.phase {
            Phase::Linear => {
                let parts = self.channels.iter().zip(&*channels).zip(&mut *doubled);
                for ((pasts, buffers), doubled) in parts {
                    pasts.doubled.restore(&mut doubled[..]);
                    double_host(simd, &filters.halfband_2x, &buffers.host, doubled, len);
                }
                let parts = self.channels.iter_mut().zip(&mut *channels).zip(doubled);
                for ((pasts, buffers), doubled) in parts {
                    double(simd, &filters.halfband_4x, doubled, &mut buffers.bus, len);
                    pasts.doubled.save(&doubled[..], len);
                }
            }
            Phase::Minimum => {
                for (cascade, pair) in self.pairs.iter_mut().zip(channels.chunks_mut(2)) {
                    let inputs = [0, pair.len() - 1].map(|channel| &pair[channel].host[..len]);
                    cascade.quadruple(simd, inputs, spare.each_mut().map(|bus| &mut bus[..]));
                    for (buffers, samples) in pair.iter_mut().zip(&*spare) {
                        buffers.bus.deinterleave(simd, samples, len);
                    }
                }
            }
        }
        for (pasts, buffers) in self.channels.iter_mut().zip(channels) {
            pasts.bus.save(&buffers.bus[..], len);
        }
    }
}
