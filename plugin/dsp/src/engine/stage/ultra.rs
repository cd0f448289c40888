//! Ultra: Clean with the rate doubled once more around the circuit.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::context::Context;
use super::decimator::Decimator;
use super::equaliser::{Equaliser, Exit};
use super::parabola::Parabola;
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
            Phase::Linear => self.filters.ultra[structure.interpolator.factor.get() - 1],
            Phase::Minimum => self.filters.short_ultra[structure.interpolator.factor.get() - 1],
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
        context: &mut Context,
        output: &mut Buffer,
    ) {
        let (len, pasts) = (BUS_RATIO * context.frames, &mut self.channels[context.channel]);
        let (signal, circuit) = (&mut context.scratch.signal, &mut context.scratch.circuit);
        self.entry.process(simd, context.bus, signal, len);
        pasts.up.join(signal, len);
        let doubled = match self.is_curved {
            true => &mut context.spare[0],
            false => &mut circuit.inputs,
        };
        match self.phase {
            Phase::Linear => {
                halfband::double(simd, &self.filters.halfband_8x, signal, doubled, len)
            }
            Phase::Minimum => short::double(simd, &self.filters.short_8x, signal, doubled, len),
        }
        if self.is_curved {
            self.parabola.process(simd, context.channel, &mut context.spare[0], circuit, 2 * len);
        }

        voices.decimate(simd, &self.decimator, context, 2 * len);

        let signal = &mut context.scratch.signal;
        pasts.down.split(simd, signal, context.spare, len);
        let [even, odd] = &*context.spare;
        let halves = if self.is_curved { (odd, even, 0) } else { (even, odd, 1) };
        match self.phase {
            Phase::Linear => halfband::halve(simd, &self.filters.halfband_8x, halves, signal, len),
            Phase::Minimum => short::halve(simd, &self.filters.short_8x, halves, signal, len),
        }
        self.exit.process(simd, context.channel, signal, output, len);
    }
}
