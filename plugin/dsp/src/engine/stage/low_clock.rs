//! Raw below the host rate: the bus sampled at f0, and the circuit's outputs as a staircase.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::clock::{Clock, SAMPLER_TAPS};
use super::context::{Context, StageScratch, Stairs};
use super::equaliser::{Equaliser, Exit};
use super::overlap::Overlap;
use super::staircase::integrate;
use super::structure::Structure;
use super::voice::{LatchedVoice, Render, Run, Voices};
use crate::buffer::Buffer;
use crate::fault::RequestedFault;
use crate::filter::design::{BUS_RATIO, DECIMATOR_TAPS, FILTERS};
use crate::filter::fir::EQUALISER_DELAY;
use crate::kernel::Shaper;
use crate::kernel::fill::fill;
use crate::kernel::sink::Samples;
use crate::planes::{Bus, Row};

/// The sampler's window starts this many bus samples before the instant that it reads.
const SAMPLER_LOOKS_BACK: usize = SAMPLER_TAPS / 2 - 1;
/// The delay of the cubic B-spline that band-limits the staircase, in bus samples.
const INTEGRATOR_DELAY: usize = 1;

#[derive(Clone, Copy, Default)]
struct Channel {
    /// The input of the period in progress.
    held: f32,
    overlap: Overlap,
}

/// The circuit's own delay is not padded away, since it can be far longer than the latency.
pub(super) struct LowClock {
    pub clock: Clock,
    entry: Equaliser,
    channels: Vec<Channel>,
    exit: Exit,
}

impl LowClock {
    pub fn new(rate_hz: f64, channels: usize) -> Self {
        Self {
            clock: Clock::new(rate_hz),
            entry: Equaliser::default(),
            channels: vec![Channel::default(); channels],
            exit: Exit::new(channels),
        }
    }

    pub fn reset(&mut self, structure: Structure, f0_hz: f64) {
        self.clock.reset(f0_hz, structure);
        // In Minimum the sampler looks further ahead than its half of the delay allows, and borrows
        // from the other half.
        let half = structure.delays().half_stage();
        let before = half.max(EQUALISER_DELAY + SAMPLER_TAPS / 2);
        let after = 2 * half - before;
        self.entry = Equaliser::new(FILTERS.quintic, before + SAMPLER_LOOKS_BACK);
        self.channels.fill(Channel::default());
        self.exit.reset(FILTERS.cubic, after - INTEGRATOR_DELAY);
    }

    #[inline(always)]
    pub fn plan(&mut self, voices: &mut Voices, faults: &[(usize, RequestedFault)], frames: usize) {
        voices.plan(&[], frames, 1, 0);
        self.clock.plan(voices, faults, frames);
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
        let StageScratch {
            circuit,
            signals: [signal, _],
            stairs: Stairs([stairs, twin]),
            moments,
            ..
        } = context.scratch;
        let (clock, state) = (&self.clock, &mut self.channels[channel]);

        let sampled_frames = frames + SAMPLER_TAPS.div_ceil(BUS_RATIO);
        self.entry.process(simd, bus, signal, sampled_frames);
        signal.interleave(simd, context.spare, sampled_frames);
        let [inputs] = circuit.latched.inputs.start(false);
        state.sample(clock, context.spare, inputs);

        let probe = context.probe.as_deref_mut();
        let run = Run { channel, frames: clock.samples.len(), scratch: circuit, probe };
        voices.run(simd, clock, run, [stairs, twin]);

        self.exit.prepare(channel, signal);
        state.overlap.process::<S, BUS_RATIO, { BUS_RATIO + DECIMATOR_TAPS - 1 }>(
            simd,
            (&mut circuit.shares, frames),
            None,
            signal,
            #[inline(always)]
            |shares| integrate(simd, &clock.cells, stairs, moments, shares),
        );
        self.exit.process(simd, channel, signal, output, frames);
    }
}

impl Channel {
    /// Reads each period's input off the bus, after that of the period in progress.
    #[inline(always)]
    fn sample(&mut self, clock: &Clock, bus: &Buffer, inputs: &mut Row) {
        inputs[0] = self.held;
        for (input, sample) in inputs[1..].iter_mut().zip(&clock.samples) {
            let window = &bus[sample.cell..][..SAMPLER_TAPS];
            // The sum is taken relative to one sample, so that a constant comes through exactly.
            let base = window[SAMPLER_LOOKS_BACK];
            let terms = (0..SAMPLER_TAPS).map(|k| (window[k] - base) * sample.weights[k]);
            *input = base + terms.sum::<f32>();
        }
        self.held = inputs[clock.samples.len()];
    }
}

/// Writes out every stair.
impl Render for Clock {
    type Output = [f32];
    const HAS_OPEN_PERIOD: bool = true;

    #[inline(always)]
    fn shaper<'a>(&'a self, _: &'a Shaper) -> &'a Shaper {
        &self.shaper
    }

    #[inline(always)]
    fn render<S: Simd>(&self, simd: S, voice: LatchedVoice, stairs: &mut [f32]) {
        let sink = Samples {
            outputs: &mut stairs[..voice.frames * self.factor],
            factor: self.factor,
            gains: &voice.shaper.makeup,
        };
        fill(simd, &voice.scratch.latched, voice.frames, voice.shaper, sink);
    }

    #[inline(always)]
    fn subtract(&self, stairs: &mut [f32], twin: &[f32], periods: usize) {
        for (stair, twin) in stairs[..periods * self.factor].iter_mut().zip(twin) {
            *stair -= twin;
        }
    }
}
