//! The oversampling stage: from the bus at four times the host rate, through circuit and shaper,
//! back to the bus. Every mode has the same delay and, but for Raw's droop, the same response.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::CIRCUIT_FRAMES;
use super::drive::Drive;
use super::low_clock::{self, LowClock};
use super::scope::Scope;
use super::voice::{Voice, subtract};
use crate::buffer::{Buffer, CHUNK, History};
use crate::fault::{Cue, Event, Injector};
use crate::filter::design::{
    BUS_DELAY, BUS_RATIO, Equaliser, FILTERS, Filters, TAPS_8X, decimator_weights,
    resampler_weights,
};
use crate::filter::fir::{EQUALISER_DELAY, equalise};
use crate::filter::halfband::{Halver, double};
use crate::kernel::fill::fill;
use crate::kernel::sink::{MAX_TAPS, Shares, Weights};
use crate::kernel::{Latch, Periods};
use crate::{Circuit, Factor, Listen, Mode, Settings, Shape, WordLength};

/// The delay, in bus samples, that the shared half-bands leave to each half of a stage.
const HALF_DELAY: usize = BUS_RATIO * CIRCUIT_FRAMES - BUS_DELAY;

/// Where an equaliser's window starts if the rest of its half delays by `delay`.
const fn padding(delay: usize) -> usize {
    assert!(delay + EQUALISER_DELAY <= HALF_DELAY);
    HALF_DELAY - delay + EQUALISER_DELAY
}

/// One period at f0: the circuit's delay, and also that of the cubic decimator.
const CLEAN_PADDING: usize = padding(1);
/// The same at twice the rate, and one half-band.
const ULTRA_PADDING: usize = padding(TAPS_8X / 2);
/// The quintic's, after the circuit.
const RAW_PADDING: usize = padding(2);
/// Before the circuit, whose delay stays in the sound. The sampler looks two samples back.
const SAMPLER_PADDING: usize = padding(0) + 2;

/// The settings that cannot glide.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Structure {
    circuit: Circuit,
    factor: Factor,
    mode: Mode,
    low_clock: bool,
    word: WordLength,
    shape: Shape,
    auto_gain: bool,
    /// Whether a faultless twin runs too, and is subtracted.
    twin: bool,
}

impl Structure {
    pub fn of(settings: &Settings, rate_hz: f64) -> Self {
        Self {
            circuit: settings.circuit,
            factor: settings.factor,
            mode: settings.mode,
            low_clock: settings.low_clock_hz(rate_hz).is_some(),
            word: settings.word_length,
            shape: settings.shape,
            auto_gain: settings.auto_gain,
            twin: settings.listen == Listen::Error,
        }
    }
}

/// One channel's chunk of `len` frames, at the host rate and on the bus, each joined to its past.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub dry: &'a Buffer,
    pub bus: &'a Buffer,
    pub len: usize,
}

#[derive(Default)]
pub(super) struct Scratch {
    /// The circuit's inputs.
    pub inputs: Buffer,
    pub latched: Periods,
    pub rows: [Buffer; MAX_TAPS],
    pub shaped: Buffer,
    pub halves: [Buffer; 2],
    pub stairs: low_clock::Stairs,
}

/// What a stage keeps of one channel.
#[derive(Clone, Copy)]
pub(super) struct Lane {
    pub voice: Voice,
    pub twin: Voice,
    /// At a low clock, the input of the period in progress.
    pub held: f32,
    /// Including what has happened in that period so far.
    pub offset: f64,
    to_8x: History<TAPS_8X>,
    from_8x: Halver<TAPS_8X>,
    shaped: History<8>,
}

impl Lane {
    fn new(
        Structure {
            circuit,
            factor,
            word,
            ..
        }: Structure,
        offset: f64,
    ) -> Self {
        let latch = Latch::new(circuit, factor, word, offset);
        Self {
            voice: Voice::new(latch),
            twin: Voice::new(Latch::new(circuit, factor, WordLength::FULL, 0.0)),
            held: 0.0,
            offset: latch.offset(),
            to_8x: History::default(),
            from_8x: Halver::default(),
            shaped: History::default(),
        }
    }
}

/// What all channels share for one chunk.
pub(super) struct Plan {
    pub shape: Shape,
    pub twin: bool,
    pub f0_hz: f64,
    pub drive: Drive,
    pub events: Vec<Event>,
}

pub(super) struct Stage {
    rate_hz: f64,
    filters: &'static Filters,
    structure: Structure,
    /// Before and after the shaper.
    equalisers: [Equaliser; 2],
    decimator: Weights<4>,
    resampler: Weights<MAX_TAPS>,
    injector: Injector,
    clock: LowClock,
    plan: Plan,
    lanes: Vec<Lane>,
}

impl Stage {
    pub fn new(rate_hz: f64, channels: usize, settings: &Settings) -> Self {
        let structure = Structure::of(settings, rate_hz);
        let mut stage = Self {
            rate_hz,
            filters: &FILTERS,
            structure,
            equalisers: Default::default(),
            decimator: Weights::default(),
            resampler: Weights::default(),
            injector: Injector::default(),
            clock: LowClock::new(rate_hz),
            plan: Plan {
                shape: structure.shape,
                twin: false,
                f0_hz: rate_hz,
                drive: Drive::default(),
                events: Vec::with_capacity(2 * CHUNK),
            },
            lanes: vec![Lane::new(structure, 0.0); channels],
        };
        stage.reset(settings);
        stage
    }

    /// Becomes a cleared stage with these settings.
    pub fn reset(&mut self, settings: &Settings) {
        let structure = Structure::of(settings, self.rate_hz);
        let Structure {
            factor,
            shape,
            twin,
            ..
        } = structure;
        let filters = self.filters;
        self.structure = structure;
        self.equalisers = match structure.mode {
            Mode::Raw if structure.low_clock => [filters.quintic, filters.cubic],
            Mode::Raw => [filters.quintic; 2],
            Mode::Clean => filters.clean[factor.get() - 1],
            Mode::Ultra => filters.ultra[factor.get() - 1],
        };
        match structure.mode {
            Mode::Raw => self.resampler.set(factor, resampler_weights),
            Mode::Clean | Mode::Ultra => self.decimator.set(factor, decimator_weights),
        }
        self.injector = Injector::default();
        (self.plan.shape, self.plan.twin) = (shape, twin);
        self.plan.f0_hz = settings.f0_hz(self.rate_hz);
        self.plan
            .drive
            .reset(shape, structure.auto_gain, settings.drive_db);
        self.clock.reset(self.plan.f0_hz, factor);
        self.lanes.fill(Lane::new(structure, 0.0));
    }

    /// Carries on from another stage: its sequence of faults, its clock and perhaps its offset.
    pub fn inherit(&mut self, from: &Self, with_offset: bool) {
        self.injector = from.injector.clone();
        if self.structure.low_clock && from.structure.low_clock {
            self.clock.inherit(&from.clock);
        }
        if with_offset && from.has_lasting_offset() {
            for (lane, old) in self.lanes.iter_mut().zip(&from.lanes) {
                *lane = Lane::new(self.structure, old.offset);
            }
        }
    }

    /// Glides to settings of the same structure.
    pub fn aim(&mut self, settings: &Settings, frames: usize) {
        self.plan.f0_hz = settings.f0_hz(self.rate_hz);
        self.plan.drive.aim(settings.drive_db, frames);
        self.clock.aim(self.plan.f0_hz, frames);
    }

    pub fn structure(&self) -> Structure {
        self.structure
    }

    pub fn offset(&self, channel: usize) -> f64 {
        self.lanes[channel].offset
    }

    pub fn has_offset(&self) -> bool {
        self.lanes.iter().any(|lane| lane.offset != 0.0)
    }

    /// Only Fig. 2 has one. A recovery that is under way in Fig. 4 must not become permanent.
    pub fn has_lasting_offset(&self) -> bool {
        self.structure.circuit == Circuit::Fig2 && self.has_offset()
    }

    pub fn fault_count(&self) -> u64 {
        self.injector.count()
    }

    /// Works out the gains and faults of the next chunk.
    #[simd]
    pub fn plan<S: Simd>(&mut self, _: S, cues: &[(usize, Cue)], frames: usize) {
        let Structure {
            factor,
            mode,
            low_clock,
            ..
        } = self.structure;
        self.plan.drive.plan(frames, mode.ratio());
        self.plan.events.clear();
        if low_clock {
            self.clock
                .plan(&mut self.plan, &mut self.injector, cues, frames);
        } else {
            for &(frame, cue) in cues {
                self.plan
                    .events
                    .push(self.injector.event(cue, frame * mode.ratio(), factor));
            }
        }
    }

    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        channel: usize,
        input: Input,
        output: &mut Buffer,
        scratch: &mut Scratch,
        scope: Option<&mut Scope>,
    ) {
        let (lane, plan, filters) = (&mut self.lanes[channel], &self.plan, self.filters);
        let [before, after] = &self.equalisers;
        let bus_len = BUS_RATIO * input.len;

        let padding = match self.structure.mode {
            Mode::Raw if self.structure.low_clock => {
                let window = input.bus.reach(SAMPLER_PADDING);
                equalise(
                    simd,
                    before,
                    window,
                    &mut scratch.shaped,
                    bus_len + low_clock::SAMPLER_TAPS,
                );
                self.clock.process(simd, plan, lane, scratch, scope);
                CLEAN_PADDING
            }
            Mode::Raw => {
                scratch.inputs[..CHUNK]
                    .copy_from_slice(&input.dry.reach(CIRCUIT_FRAMES - 1)[..CHUNK]);
                interpolate::<S, MAX_TAPS, BUS_RATIO>(
                    simd,
                    plan,
                    &self.resampler,
                    lane,
                    input.len,
                    scratch,
                    scope,
                );
                RAW_PADDING
            }
            Mode::Clean => {
                equalise(
                    simd,
                    before,
                    input.bus.reach(CLEAN_PADDING),
                    &mut scratch.inputs,
                    bus_len,
                );
                interpolate::<S, 4, 1>(simd, plan, &self.decimator, lane, bus_len, scratch, scope);
                CLEAN_PADDING
            }
            Mode::Ultra => {
                equalise(
                    simd,
                    before,
                    input.bus.reach(ULTRA_PADDING),
                    &mut scratch.shaped,
                    bus_len,
                );
                lane.to_8x.join(&mut scratch.shaped, bus_len);
                double(
                    simd,
                    &filters.halfband_8x,
                    &scratch.shaped,
                    &mut scratch.inputs,
                    bus_len,
                );
                interpolate::<S, 4, 1>(
                    simd,
                    plan,
                    &self.decimator,
                    lane,
                    2 * bus_len,
                    scratch,
                    scope,
                );
                lane.from_8x.process(
                    simd,
                    &filters.halfband_8x,
                    &mut scratch.shaped,
                    &mut scratch.halves,
                    bus_len,
                );
                ULTRA_PADDING
            }
        };
        lane.shaped.join(&mut scratch.shaped, bus_len);
        equalise(simd, after, scratch.shaped.reach(padding), output, bus_len);
    }
}

/// Circuit, shaper and decimator: `periods` inputs become `RATIO` times as many shaped samples.
#[simd]
fn interpolate<S: Simd, const TAPS: usize, const RATIO: usize>(
    simd: S,
    plan: &Plan,
    weights: &Weights<TAPS>,
    lane: &mut Lane,
    periods: usize,
    scratch: &mut Scratch,
    mut scope: Option<&mut Scope>,
) {
    let Scratch {
        inputs,
        latched,
        rows,
        shaped,
        halves: [twin_shaped, _],
        ..
    } = scratch;
    let voices = [
        (&mut lane.voice, &plan.events[..], &mut *shaped),
        (&mut lane.twin, &[], &mut *twin_shaped),
    ];
    for (voice, events, output) in voices.into_iter().take(1 + usize::from(plan.twin)) {
        voice.latch.run(simd, inputs, periods, events, latched);
        if let Some(scope) = scope.take() {
            scope.record(latched, inputs, periods, plan.f0_hz);
        }
        fill(
            simd,
            latched,
            periods,
            plan.shape,
            &plan.drive.before,
            Shares { weights, rows },
        );
        voice.overlap.process::<S, TAPS, RATIO>(
            simd,
            rows,
            Some(&plan.drive.after),
            output,
            periods,
        );
    }
    if plan.twin {
        subtract(&mut shaped[..RATIO * periods], twin_shaped);
    }
    lane.offset = lane.voice.latch.offset();
}
