//! Raw at the host rate: the circuit reads one sample a frame, with nothing to undo its droop.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::context::{Context, StageScratch};
use super::decimator::Resampler;
use super::equaliser::Exit;
use super::structure::Structure;
use super::voice::{Run, Voices};
use crate::Phase;
use crate::buffer::CHUNK;
use crate::filter::design::{BUS_RATIO, FILTERS, TAPS_2X};
use crate::latency::Delays;
use crate::planes::Bus;

/// The circuit lags by a frame, so its input is delayed by one less than the other paths' output.
const INPUT_FRAMES: usize = Delays::LINEAR.circuit_frames() - 1;
const _: () = assert!(INPUT_FRAMES <= TAPS_2X);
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
        output: &mut Bus,
    ) {
        let Context { channel, frames, host, bus, .. } = *context;
        let StageScratch { circuit, signals: [signal, twin], .. } = context.scratch;
        let samples = match self.phase {
            Phase::Linear => host.reach(INPUT_FRAMES),
            // These are the host's samples with the front end's phase, which the dry signal shares.
            Phase::Minimum => &bus[0],
        };
        let [inputs] = circuit.latched.inputs.start(false);
        inputs[..CHUNK].copy_from_slice(&samples[..CHUNK]);
        self.exit.prepare(channel, signal);
        let run = Run { channel, frames, scratch: circuit, probe: context.probe.as_deref_mut() };
        voices.run(simd, &self.resampler, run, [signal, twin]);
        self.exit.process(simd, channel, signal, output, frames);
    }
}
