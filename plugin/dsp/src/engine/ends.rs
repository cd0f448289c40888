//! The front end and the back end: from the host rate up to the bus, and back down.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::signals::{Chunk, Room, Signals};
use crate::buffer::{Buffer, History};
use crate::filter::design::{BUS_RATIO, FILTERS, Filters, TAPS_2X, TAPS_4X};
use crate::filter::halfband::{Halver, double};

/// How far a stage may look back on the bus, and at the host rate.
pub(super) const BUS_PAST: usize = 16;
pub(super) const HOST_PAST: usize = TAPS_2X;

/// One channel's past at each rate.
#[derive(Clone, Default)]
struct Pasts {
    host: History<HOST_PAST>,
    doubled: History<TAPS_4X>,
    bus: History<BUS_PAST>,
}

pub(super) struct FrontEnd {
    filters: &'static Filters,
    channels: Vec<Pasts>,
}

impl FrontEnd {
    pub fn new(channels: usize) -> Self {
        Self {
            filters: &FILTERS,
            channels: vec![Pasts::default(); channels],
        }
    }

    pub fn reset(&mut self) {
        self.channels.fill(Pasts::default());
    }

    /// Fills the bus.
    #[simd]
    pub fn process<S: Simd>(&mut self, simd: S, chunk: &mut Chunk) {
        let (len, filters) = (chunk.frames, self.filters);
        let (channels, room) = chunk.split();
        let doubled = &mut room.spare[0];
        for (pasts, signals) in self.channels.iter_mut().zip(channels) {
            pasts.host.join(&mut signals.host, len);
            double(simd, &filters.halfband_2x, &signals.host, doubled, len);
            pasts.doubled.join(doubled, 2 * len);
            double(
                simd,
                &filters.halfband_4x,
                doubled,
                &mut signals.bus,
                2 * len,
            );
            pasts.bus.join(&mut signals.bus, BUS_RATIO * len);
        }
    }
}

pub(super) struct BackEnd {
    filters: &'static Filters,
    channels: Vec<(Halver<TAPS_4X>, Halver<TAPS_2X>)>,
}

impl BackEnd {
    pub fn new(channels: usize) -> Self {
        Self {
            filters: &FILTERS,
            channels: vec![Default::default(); channels],
        }
    }

    pub fn reset(&mut self) {
        self.channels.fill(Default::default());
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
        for ((from_4x, from_2x), signals) in self.channels.iter_mut().zip(channels) {
            let signal = pick(signals);
            from_4x.process(simd, &filters.halfband_4x, signal, spare, 2 * len);
            from_2x.process(simd, &filters.halfband_2x, signal, spare, len);
        }
    }
}
