//! Ultra: Clean with the rate doubled once more around the circuit.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::decimator::Decimator;
use super::equaliser::{Equaliser, Exit};
use super::pass::Pass;
use super::structure::Structure;
use super::voice::Voices;
use crate::buffer::{Buffer, History};
use crate::filter::design::{BUS_RATIO, FILTERS, TAPS_8X, decimator_weights};
use crate::filter::halfband::{Halver, double};
use crate::latency::{HALF_STAGE_DELAY, ULTRA_DELAY};

/// One channel's past in the half-bands on the way up and on the way down.
#[derive(Clone, Default)]
struct Pasts {
    up: History<TAPS_8X>,
    down: Halver<TAPS_8X>,
}

pub(super) struct Ultra {
    entry: Equaliser,
    halfband: [f32; TAPS_8X],
    channels: Vec<Pasts>,
    decimator: Decimator<4, 1>,
    exit: Exit,
}

impl Ultra {
    pub fn new(channels: usize) -> Self {
        Self {
            entry: Equaliser::default(),
            halfband: FILTERS.halfband_8x,
            channels: vec![Pasts::default(); channels],
            decimator: Decimator::default(),
            exit: Exit::new(channels),
        }
    }

    pub fn reset(&mut self, structure: Structure) {
        let [entry, exit] = FILTERS.ultra[structure.factor.get() - 1];
        self.entry = Equaliser::new(entry, HALF_STAGE_DELAY - ULTRA_DELAY);
        self.channels.fill(Pasts::default());
        self.decimator.reset(structure.factor, decimator_weights);
        self.exit.reset(exit, HALF_STAGE_DELAY - ULTRA_DELAY);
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
        double(simd, &self.halfband, signal, inputs, len);

        voices.decimate(simd, &self.decimator, pass, 2 * len);

        let signal = &mut pass.scratch.signal;
        pasts
            .down
            .process(simd, &self.halfband, signal, pass.spare, len);
        self.exit.process(simd, pass.channel, signal, output, len);
    }
}
