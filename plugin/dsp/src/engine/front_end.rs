//! The front end, which upsamples from the host rate to the bus.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::chunk::{Chunk, Scratch};
use crate::Phase;
use crate::buffer::History;
use crate::filter::allpass::Cascade;
use crate::filter::design::{BUS_PAST, BUS_RATIO, FILTERS, Filters, HOST_PAST, TAPS_4X};
use crate::filter::halfband::double;

/// One channel's past at each rate.
#[derive(Clone, Default)]
struct Pasts {
    host: History<HOST_PAST>,
    doubled: History<TAPS_4X>,
    bus: History<BUS_PAST>,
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
        let (channels, Scratch { spare: [spare, _], .. }) = chunk.split();
        match self.phase {
            Phase::Linear => {
                for (pasts, buffers) in self.channels.iter_mut().zip(&mut *channels) {
                    pasts.host.join(&mut buffers.host, len);
                    double(simd, &filters.halfband_2x, &buffers.host, spare, len);
                    pasts.doubled.join(spare, 2 * len);
                    double(simd, &filters.halfband_4x, spare, &mut buffers.bus, 2 * len);
                }
            }
            Phase::Minimum => {
                for (cascade, pair) in self.pairs.iter_mut().zip(channels.chunks_mut(2)) {
                    let (left, right, outputs) = match pair {
                        [left, right] => (&left.host, &right.host, [&mut left.bus, &mut right.bus]),
                        [only, ..] => (&only.host, &only.host, [&mut only.bus, &mut *spare]),
                        [] => continue,
                    };
                    cascade.quadruple(
                        simd,
                        [&left[..len], &right[..len]],
                        outputs.map(|bus| &mut bus[..]),
                    );
                }
            }
        }
        for (pasts, buffers) in self.channels.iter_mut().zip(channels) {
            pasts.bus.join(&mut buffers.bus, BUS_RATIO * len);
        }
    }
}
