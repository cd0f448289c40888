//! Ultra: Clean with the rate doubled once more around the circuit.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::decimator::Decimator;
use super::equaliser::{Equaliser, Exit};
use super::pass::Pass;
use super::structure::Structure;
use super::voice::Voices;
use crate::Phase;
use crate::buffer::{Buffer, History};
use crate::filter::design::{BUS_RATIO, FILTERS, Filters, TAPS_8X, decimator_weights};
use crate::filter::halfband::{self, Halver};
use crate::filter::short;

/// One channel's past in the filters on the way up and on the way down.
#[derive(Clone, Default)]
struct Pasts {
    up: History<TAPS_8X>,
    down: Halver<TAPS_8X>,
}

pub(super) struct Ultra {
    entry: Equaliser,
    phase: Phase,
    filters: &'static Filters,
    channels: Vec<Pasts>,
    decimator: Decimator<4, 1>,
    exit: Exit,
}

impl Ultra {
    pub fn new(channels: usize) -> Self {
        Self {
            entry: Equaliser::default(),
            phase: Phase::default(),
            filters: &FILTERS,
            channels: vec![Pasts::default(); channels],
            decimator: Decimator::default(),
            exit: Exit::new(channels),
        }
    }

    pub fn reset(&mut self, structure: Structure) {
        let [entry, exit] = match structure.phase {
            Phase::Linear => self.filters.ultra[structure.factor.get() - 1],
            Phase::Minimum => self.filters.short_ultra[structure.factor.get() - 1],
        };
        let delay = structure.delays().half_stage() - structure.delays().ultra;
        self.phase = structure.phase;
        self.entry = Equaliser::new(entry, delay);
        self.channels.fill(Pasts::default());
        self.decimator.reset(structure.factor, decimator_weights);
        self.exit.reset(exit, delay);
    }

    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        voices: &mut Voices,
        pass: &mut Pass,
        output: &mut Buffer,
    ) {
        let (len, pasts) = (BUS_RATIO * pass.frames, &mut self.channels[pass.channel]);
        let (signal, inputs) = (&mut pass.scratch.signal, &mut pass.scratch.circuit.inputs);
        self.entry.process(simd, pass.bus, signal, len);
        pasts.up.join(signal, len);
        match self.phase {
            Phase::Linear => halfband::double(simd, &self.filters.halfband_8x, signal, inputs, len),
            Phase::Minimum => short::double(simd, &self.filters.short_8x, signal, inputs, len),
        }

        voices.decimate(simd, &self.decimator, pass, 2 * len);

        let signal = &mut pass.scratch.signal;
        pasts.down.split(simd, signal, pass.spare, len);
        let halves = (&pass.spare[0], &pass.spare[1], 1);
        match self.phase {
            Phase::Linear => halfband::halve(simd, &self.filters.halfband_8x, halves, signal, len),
            Phase::Minimum => short::halve(simd, &self.filters.short_8x, halves, signal, len),
        }
        self.exit.process(simd, pass.channel, signal, output, len);
    }
}
