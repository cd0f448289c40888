//! Ultra: Clean with the rate doubled once more around the circuit.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::decimator::Decimator;
use super::equaliser::{Equaliser, Exit};
use super::parabola::Parabola;
use super::pass::Pass;
use super::structure::Structure;
use super::voice::Voices;
use crate::Phase;
use crate::buffer::{Buffer, History};
use crate::filter::design::{BUS_RATIO, FILTERS, Filters, TAPS_8X};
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
    is_curved: bool,
    parabola: Parabola,
    decimator: Decimator,
    exit: Exit,
}

impl Ultra {
    pub fn new(channels: usize) -> Self {
        Self {
            entry: Equaliser::default(),
            phase: Phase::default(),
            filters: &FILTERS,
            channels: vec![Pasts::default(); channels],
            is_curved: false,
            parabola: Parabola::new(channels),
            decimator: Decimator::default(),
            exit: Exit::new(channels),
        }
    }

    pub fn reset(&mut self, structure: Structure) {
        let equalisers = match structure.phase {
            Phase::Linear => self.filters.ultra[structure.factor.get() - 1],
            Phase::Minimum => self.filters.short_ultra[structure.factor.get() - 1],
        };
        let delay = structure.delays().half_stage() - structure.delays().ultra;
        self.phase = structure.phase;
        self.is_curved = structure.is_curved();
        self.entry = match self.is_curved {
            true => Equaliser::new(equalisers.curved, delay),
            false => Equaliser::new(equalisers.straight, delay),
        };
        self.parabola.reset(structure);
        self.channels.fill(Pasts::default());
        self.decimator.reset(structure);
        self.exit.reset(equalisers.exit, delay);
    }

    /// Ultra has no delay to spare for the parabola's look ahead, so its circuit runs this many
    /// periods late. The filter on the way down makes that up, by centring on the odd samples.
    pub fn lateness(&self) -> usize {
        usize::from(self.is_curved)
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
        let (signal, circuit) = (&mut pass.scratch.signal, &mut pass.scratch.circuit);
        self.entry.process(simd, pass.bus, signal, len);
        pasts.up.join(signal, len);
        let doubled = match self.is_curved {
            true => &mut pass.spare[0],
            false => &mut circuit.inputs,
        };
        match self.phase {
            Phase::Linear => {
                halfband::double(simd, &self.filters.halfband_8x, signal, doubled, len)
            }
            Phase::Minimum => short::double(simd, &self.filters.short_8x, signal, doubled, len),
        }
        if self.is_curved {
            self.parabola
                .process(simd, pass.channel, &mut pass.spare[0], circuit, 2 * len);
        }

        voices.decimate(simd, &self.decimator, pass, 2 * len);

        let signal = &mut pass.scratch.signal;
        pasts.down.split(simd, signal, pass.spare, len);
        let [even, odd] = &*pass.spare;
        let halves = if self.is_curved {
            (odd, even, 0)
        } else {
            (even, odd, 1)
        };
        match self.phase {
            Phase::Linear => halfband::halve(simd, &self.filters.halfband_8x, halves, signal, len),
            Phase::Minimum => short::halve(simd, &self.filters.short_8x, halves, signal, len),
        }
        self.exit.process(simd, pass.channel, signal, output, len);
    }
}
