//! Clean: the circuit reads the bus, and equalisers on both sides keep the response flat.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::decimator::Decimator;
use super::equaliser::{Equaliser, Exit};
use super::pass::Pass;
use super::structure::Structure;
use super::voice::Voices;
use crate::buffer::Buffer;
use crate::filter::design::{BUS_RATIO, FILTERS, decimator_weights};

/// The circuit lags by one period, and so does the cubic decimator. A period is a bus sample.
const PERIOD: usize = 1;

pub(super) struct Clean {
    entry: Equaliser,
    decimator: Decimator<4, 1>,
    exit: Exit,
}

impl Clean {
    pub fn new(channels: usize) -> Self {
        Self {
            entry: Equaliser::default(),
            decimator: Decimator::default(),
            exit: Exit::new(channels),
        }
    }

    pub fn reset(&mut self, structure: Structure) {
        let [entry, exit] = FILTERS.clean[structure.factor.get() - 1];
        let delay = structure.delays().half_stage() - PERIOD;
        self.entry = Equaliser::new(entry, delay);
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
        let len = BUS_RATIO * pass.frames;
        self.entry
            .process(simd, pass.bus, &mut pass.scratch.circuit.inputs, len);
        voices.decimate(simd, &self.decimator, pass, len);
        self.exit
            .process(simd, pass.channel, &mut pass.scratch.signal, output, len);
    }
}
