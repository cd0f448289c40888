//! Clean: the circuit reads the bus, and equalisers on both sides keep the response flat.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::context::{Context, StageScratch};
use super::decimator::Decimator;
use super::equaliser::{Equaliser, Exit};
use super::structure::Structure;
use super::voice::{Run, Voices};
use crate::filter::design::{BUS_RATIO, DECIMATOR_TAPS, FILTERS};
use crate::planes::Bus;

/// The circuit lags by one period, and so does the cubic decimator. A period is a bus sample.
const PERIOD: usize = 1;

pub(super) struct Clean {
    entry: Equaliser,
    is_curved: bool,
    decimator: Decimator<BUS_RATIO, { BUS_RATIO + DECIMATOR_TAPS - 1 }>,
    exit: Exit,
}

impl Clean {
    pub fn new(channels: usize) -> Self {
        Self {
            entry: Equaliser::default(),
            is_curved: false,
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
        self.decimator.reset(structure);
        self.exit.reset(equalisers.exit, delay);
    }

    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        voices: &mut Voices,
        context: &mut Context,
        output: &mut Bus,
    ) {
        let Context { channel, frames, bus, .. } = *context;
        let StageScratch { circuit, signals: [signal, twin], .. } = context.scratch;
        self.exit.prepare(channel, signal);
        self.entry.process(simd, bus, circuit.latched.inputs.start(self.is_curved), frames);
        let run = Run { channel, frames, scratch: circuit, probe: context.probe.as_deref_mut() };
        voices.run(simd, &self.decimator, run, [signal, twin]);
        self.exit.process(simd, channel, signal, output, frames);
    }
}
