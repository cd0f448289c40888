//! The front end and the back end: from the host rate up to the bus, and back down.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::signals::{Chunk, Room, Signals};
use crate::Phase;
use crate::buffer::{Buffer, History};
use crate::filter::allpass::Cascade;
use crate::filter::design::{BUS_RATIO, FILTERS, Filters, TAPS_2X, TAPS_4X};
use crate::filter::halfband::{Halver, double};
use crate::simd::MAX_LANES;

/// How far a stage may look back on the bus and, in Linear, at the host rate. Whole vectors
/// are the quickest to carry over.
pub(super) const BUS_PAST: usize = 16;
pub(super) const HOST_PAST: usize = TAPS_2X.next_multiple_of(MAX_LANES);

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
        let (
            channels,
            Room {
                spare: [spare, _], ..
            },
        ) = chunk.split();
        match self.phase {
            Phase::Linear => {
                for (pasts, signals) in self.channels.iter_mut().zip(&mut *channels) {
                    pasts.host.join(&mut signals.host, len);
                    double(simd, &filters.halfband_2x, &signals.host, spare, len);
                    pasts.doubled.join(spare, 2 * len);
                    double(simd, &filters.halfband_4x, spare, &mut signals.bus, 2 * len);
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
        for (pasts, signals) in self.channels.iter_mut().zip(channels) {
            pasts.bus.join(&mut signals.bus, BUS_RATIO * len);
        }
    }
}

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
        pick: fn(&mut Signals) -> &mut Buffer,
    ) {
        let (len, filters) = (chunk.frames, self.filters);
        let (channels, Room { spare, .. }) = chunk.split();
        match self.phase {
            Phase::Linear => {
                for ((from_4x, from_2x), signals) in self.channels.iter_mut().zip(channels) {
                    let signal = pick(signals);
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
