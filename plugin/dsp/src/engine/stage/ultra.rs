//! Ultra: Clean with the rate doubled once more around the circuit.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::context::{Context, StageScratch};
use super::decimator::Decimator;
use super::equaliser::{Equaliser, Exit};
use super::structure::Structure;
use super::voice::{Run, Voices};
use crate::Phase;
use crate::filter::design::{BUS_RATIO, DECIMATOR_TAPS, FILTERS, Filters, TAPS_8X};
use crate::filter::{halfband, short};
use crate::planes::{Bus, Past};

/// The periods in a frame.
const RATIO: usize = 2 * BUS_RATIO;
/// The frames that the filters look back, rounded up to a short vector.
const PAST: usize = TAPS_8X.div_ceil(BUS_RATIO).next_multiple_of(4);

/// One channel's past in the filters on the way up and on the way down.
#[derive(Clone, Default)]
struct Pasts {
    up: Past<BUS_RATIO, PAST>,
    down: Past<RATIO, PAST>,
}

pub(super) struct Ultra {
    entry: Equaliser,
    phase: Phase,
    filters: &'static Filters,
    channels: Vec<Pasts>,
    is_curved: bool,
    decimator: Decimator<RATIO, { RATIO + DECIMATOR_TAPS - 1 }>,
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
        output: &mut Bus,
    ) {
        let Context { channel, frames, bus, .. } = *context;
        let StageScratch { circuit, signals: [signal, _], doubled: [doubled, twin], .. } =
            context.scratch;
        let (pasts, Filters { halfband_8x, short_8x, .. }) =
            (&mut self.channels[channel], self.filters);

        pasts.up.restore(&mut signal[..]);
        self.entry.process(simd, bus, signal, frames);
        let inputs = circuit.latched.inputs.start::<RATIO>(self.is_curved);
        match self.phase {
            Phase::Linear => halfband::double(simd, halfband_8x, signal, inputs, frames),
            Phase::Minimum => short::double(simd, short_8x, signal, inputs, frames),
        }
        pasts.up.save(&signal[..], frames);

        pasts.down.restore(&mut doubled[..]);
        let run = Run { channel, frames, scratch: circuit, probe: context.probe.as_deref_mut() };
        voices.run(simd, &self.decimator, run, [doubled, twin]);

        self.exit.prepare(channel, signal);
        match (self.phase, self.lateness()) {
            (Phase::Linear, 0) => {
                halfband::halve::<S, 0, _, _, _>(simd, halfband_8x, doubled, signal, frames)
            }
            (Phase::Linear, _) => {
                halfband::halve::<S, 1, _, _, _>(simd, halfband_8x, doubled, signal, frames)
            }
            (Phase::Minimum, 0) => short::halve::<S, 0>(simd, short_8x, doubled, signal, frames),
            (Phase::Minimum, _) => short::halve::<S, 1>(simd, short_8x, doubled, signal, frames),
        }
        self.channels[channel].down.save(&doubled[..], frames);
        self.exit.process(simd, channel, signal, output, frames);
    }
}
