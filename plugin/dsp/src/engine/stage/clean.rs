//! Clean: the circuit reads the bus, and equalisers on both sides keep the response flat.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::context::Context;
use super::decimator::Decimator;
use super::equaliser::{Equaliser, Exit};
use super::parabola::Parabola;
use super::structure::Structure;
use super::voice::Voices;
use crate::buffer::Buffer;
use crate::filter::design::{BUS_RATIO, FILTERS};

/// The circuit lags by one period, and so does the cubic decimator. A period is a bus sample.
const PERIOD: usize = 1;

pub(super) struct Clean {
    entry: Equaliser,
    is_curved: bool,
    parabola: Parabola,
    decimator: Decimator,
    exit: Exit,
}

impl Clean {
    pub fn new(channels: usize) -> Self {
        Self {
            entry: Equaliser::default(),
            is_curved: false,
            parabola: Parabola::new(channels),
            decimator: Decimator::default(),
            exit: Exit::new(channels),
        }
    }

    pub fn reset(&mut self, structure: Structure) {
        let equalisers = FILTERS.clean[structure.interpolator.factor.get() - 1];
        let delay = structure.delays().half_stage() - PERIOD;
        self.is_curved = structure.is_curved();
        self.entry = match self.is_curved {
            true => Equaliser::new(equalisers.curved, delay - PERIOD),
            false => Equaliser::new(equalisers.straight, delay),
        };
        self.parabola.reset(structure);
        self.decimator.reset(structure);
        self.exit.reset(equalisers.exit, delay);
    }

    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        voices: &mut Voices,
        context: &mut Context,
        output: &mut Buffer,
    ) {
        let len = BUS_RATIO * context.frames;
        let (early, circuit) = (&mut context.spare[0], &mut context.scratch.circuit);
        if self.is_curved {
            self.entry.process(simd, context.bus, early, len);
            self.parabola.process(simd, context.channel, early, circuit, len);
        } else {
            self.entry.process(simd, context.bus, &mut circuit.inputs, len);
        }
        voices.decimate(simd, &self.decimator, context, len);
        self.exit.process(simd, context.channel, &mut context.scratch.signal, output, len);
    }
}
