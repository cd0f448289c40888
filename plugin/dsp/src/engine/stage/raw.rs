//! Raw at the host rate: the circuit reads one sample a frame, with nothing to undo its droop.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::context::Context;
use super::decimator::Resampler;
use super::equaliser::Exit;
use super::structure::Structure;
use super::voice::Voices;
use crate::Phase;
use crate::buffer::{Buffer, CHUNK};
use crate::filter::design::{BUS_RATIO, FILTERS, HOST_PAST};
use crate::latency::Delays;

/// The circuit lags by a frame, so its input is delayed by one less than the other paths' output.
const INPUT_FRAMES: usize = Delays::LINEAR.circuit_frames() - 1;
const _: () = assert!(INPUT_FRAMES <= HOST_PAST);
const _: () = assert!(Delays::MINIMUM.half_stage() == BUS_RATIO);
/// The delay of the quintic resampler, which follows the circuit, in bus samples.
const RESAMPLER_DELAY: usize = 2;

pub(super) struct Raw {
    phase: Phase,
    resampler: Resampler,
    exit: Exit,
}

impl Raw {
    pub fn new(channels: usize) -> Self {
        Self { phase: Phase::default(), resampler: Resampler::default(), exit: Exit::new(channels) }
    }

    pub fn reset(&mut self, structure: Structure) {
        self.phase = structure.phase;
        self.resampler.reset(structure);
        self.exit.reset(FILTERS.quintic, structure.delays().half_stage() - RESAMPLER_DELAY);
    }

    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        voices: &mut Voices,
        context: &mut Context,
        output: &mut Buffer,
    ) {
        let inputs = &mut context.scratch.circuit.inputs[..CHUNK];
        match self.phase {
            Phase::Linear => inputs.copy_from_slice(&context.host.reach(INPUT_FRAMES)[..CHUNK]),
            // These are the host's samples with the front end's phase, which the dry signal shares.
            Phase::Minimum => {
                for (input, frame) in inputs.iter_mut().zip(context.bus.as_chunks::<BUS_RATIO>().0)
                {
                    *input = frame[0];
                }
            }
        }
        voices.decimate(simd, &self.resampler, context, context.frames);
        let (shaped, len) = (&mut context.scratch.signal, BUS_RATIO * context.frames);
        self.exit.process(simd, context.channel, shaped, output, len);
    }
}
