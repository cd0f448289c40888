//! Raw at the host rate: the circuit reads the host's samples as they are.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::decimator::Decimator;
use super::equaliser::Exit;
use super::pass::Pass;
use super::structure::Structure;
use super::voice::Voices;
use crate::buffer::{Buffer, CHUNK};
use crate::engine::ends::HOST_PAST;
use crate::filter::design::{BUS_RATIO, FILTERS, resampler_weights};
use crate::kernel::sink::MAX_TAPS;
use crate::latency::{CIRCUIT_FRAMES, HALF_STAGE_DELAY};

/// The circuit lags by a frame, so its input is delayed by one less than the other paths' output.
const INPUT_FRAMES: usize = CIRCUIT_FRAMES - 1;
const _: () = assert!(INPUT_FRAMES <= HOST_PAST);
/// The delay of the quintic resampler, which follows the circuit, in bus samples.
const RESAMPLER_DELAY: usize = 2;

pub(super) struct Raw {
    resampler: Decimator<MAX_TAPS, BUS_RATIO>,
    exit: Exit,
}

impl Raw {
    pub fn new(channels: usize) -> Self {
        Self {
            resampler: Decimator::default(),
            exit: Exit::new(channels),
        }
    }

    pub fn reset(&mut self, structure: Structure) {
        self.resampler.reset(structure.factor, resampler_weights);
        self.exit
            .reset(FILTERS.quintic, HALF_STAGE_DELAY - RESAMPLER_DELAY);
    }

    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        voices: &mut Voices,
        pass: &mut Pass,
        output: &mut Buffer,
    ) {
        let inputs = &pass.host.reach(INPUT_FRAMES)[..CHUNK];
        pass.scratch.circuit.inputs[..CHUNK].copy_from_slice(inputs);
        voices.decimate(simd, &self.resampler, pass, pass.frames);
        let (shaped, len) = (&mut pass.scratch.signal, BUS_RATIO * pass.frames);
        self.exit.process(simd, pass.channel, shaped, output, len);
    }
}
