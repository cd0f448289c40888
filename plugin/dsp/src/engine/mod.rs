//! The whole signal path.
//!
//! ```text
//! in ─ ×2 ─ ×2 ─► stage: circuit, shaper ─► ÷2 ─ ÷2 ─ DC guard ─► mix ─► out
//!  │              (two, for crossfades)                            ▲
//!  └──────────────────────── dry, delayed ─────────────────────────┘
//! ```

mod dc_guard;
mod drive;
mod fade;
mod glide;
mod low_clock;
mod mixer;
mod scope;
mod stage;
mod switch;
mod voice;

use std::fmt;
use std::ops::{Range, RangeInclusive};

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;

use crate::buffer::{Buffer, History, admit};
use crate::fault::Schedule;
use crate::filter::design::{BUS_RATIO, FILTERS, Filters, TAPS_2X, TAPS_4X};
use crate::filter::halfband::{Halver, double};
use crate::{InstructionSet, Settings, Timing, Transport, WordLength};
use dc_guard::DcGuard;
use mixer::{Ceiling, Mixer};
use scope::Scope;
pub use scope::{CAPTURE_PERIODS, Capture};
use switch::Switch;

/// The delay from the input to the circuit's output, and again from there to the engine's.
/// Ultra needs all of it; the other modes are padded.
const CIRCUIT_FRAMES: usize = 41;
/// The engine's delay, at every sample rate and setting.
pub const LATENCY_FRAMES: usize = 2 * CIRCUIT_FRAMES;
/// How long the DC guard takes to bring the loudest signal to true zero, with a margin.
const TAIL_SECONDS: f64 = 1.25;

/// A sample rate or channel count that cannot be run.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum SetupError {
    /// The rate in hertz is out of range.
    Rate(f64),
    /// The number of channels is out of range.
    Channels(usize),
}

impl SetupError {
    const RATES_HZ: RangeInclusive<f64> = 1000.0..=3_072_000.0;
    const CHANNELS: RangeInclusive<usize> = 1..=8;

    pub(crate) fn check(rate_hz: f64, channels: usize) -> Result<(), Self> {
        if !Self::RATES_HZ.contains(&rate_hz) {
            Err(Self::Rate(rate_hz))
        } else if !Self::CHANNELS.contains(&channels) {
            Err(Self::Channels(channels))
        } else {
            Ok(())
        }
    }
}

impl fmt::Display for SetupError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rate(hz) => {
                let (min, max) = Self::RATES_HZ.into_inner();
                write!(
                    f,
                    "the sample rate is {hz} Hz, and must be from {min} to {max} Hz"
                )
            }
            Self::Channels(count) => {
                let (min, max) = Self::CHANNELS.into_inner();
                write!(
                    f,
                    "there are {count} channels, and there must be {min} to {max}"
                )
            }
        }
    }
}

impl std::error::Error for SetupError {}

/// What one channel keeps outside the stages.
#[derive(Clone, Default)]
struct Channel {
    dry: History<88>,
    doubled: History<TAPS_4X>,
    bus: History<16>,
    from_4x: Halver<TAPS_4X>,
    from_2x: Halver<TAPS_2X>,
    dc_guard: DcGuard,
    ceiling: Ceiling,
}

#[derive(Default)]
struct Scratch {
    dry: Buffer,
    bus: Buffer,
    wet: Buffer,
    stage: stage::Scratch,
}

/// The oversampling saturator, for one to eight channels.
///
/// The output does not depend on how the audio is cut into blocks. Nothing but [`Engine::new`]
/// allocates.
pub struct Engine {
    instructions: InstructionSet,
    filters: &'static Filters,
    rate_hz: f64,
    settings: Settings,
    /// No frame has run since the reset, so settings apply at once.
    fresh: bool,
    /// How long all inputs have been zero.
    silent_frames: usize,
    schedule: Schedule,
    stages: Switch,
    mixer: Mixer,
    channels: Vec<Channel>,
    scope: Option<Scope>,
    scratch: Box<Scratch>,
}

impl Engine {
    /// An engine at rest.
    pub fn new(rate_hz: f64, channels: usize, settings: Settings) -> Result<Self, SetupError> {
        SetupError::check(rate_hz, channels)?;
        let settings = settings.in_range();
        Ok(Self {
            instructions: InstructionSet::best(),
            filters: &FILTERS,
            rate_hz,
            settings,
            fresh: true,
            silent_frames: usize::MAX,
            schedule: Schedule::new(rate_hz, CIRCUIT_FRAMES),
            stages: Switch::new(rate_hz, channels, &settings),
            mixer: Mixer::new(rate_hz, &settings),
            channels: vec![Channel::default(); channels],
            scope: None,
            scratch: Box::default(),
        })
    }

    /// The same engine on other vector instructions.
    pub fn with_instructions(self, instructions: InstructionSet) -> Self {
        Self {
            instructions,
            ..self
        }
    }

    /// Forgets all audio and any offset, and restarts the sequence of faults.
    pub fn reset(&mut self) {
        self.fresh = true;
        self.silent_frames = usize::MAX;
        self.schedule.reset();
        self.stages.reset(&self.settings);
        self.mixer.aim(&self.settings, 0);
        self.channels.fill(Channel::default());
    }

    /// Changes the settings from the next frame on. Gains and the clock glide for 20 ms; anything
    /// else that is heard crossfades for 10 ms. Before the first frame they apply at once.
    pub fn set(&mut self, settings: Settings) {
        self.settings = settings.in_range();
        if self.fresh {
            self.stages.reset(&self.settings);
            self.mixer.aim(&self.settings, 0);
        } else {
            self.stages.aim();
        }
    }

    /// Takes the settings of a loaded project. The offset goes, the faults restart, and the change
    /// is over before the next input comes out. After silence it is the same as a reset.
    pub fn load(&mut self, settings: Settings) {
        self.settings = settings.in_range();
        if self.silent_frames >= 2 * LATENCY_FRAMES {
            self.reset();
        } else {
            self.schedule.reset();
            self.stages.load(&self.settings);
        }
    }

    /// Injects one fault on the next frame, of `velocity` (0 to 1) times the set size.
    pub fn inject(&mut self, velocity: f64) {
        self.schedule.inject(0, velocity, &self.settings);
    }

    /// Removes the offset on the next frame.
    pub fn clear(&mut self) {
        self.schedule.clear();
    }

    /// Removes the offset by a crossfade, without the thump of [`Self::clear`]. A new preset calls
    /// for this, or it would not sound like itself.
    pub fn fade_out_offset(&mut self) {
        self.stages.forget();
    }

    /// Tells the beat grid where the next frame is.
    pub fn follow(&mut self, transport: Transport) {
        self.schedule.follow(transport);
    }

    /// Processes each channel in place. Channels beyond the engine's, and frames beyond the
    /// shortest channel, are left alone. A sample that is not finite, or beyond +60 dBFS, counts as
    /// zero.
    pub fn process(&mut self, audio: &mut [&mut [f32]]) {
        self.process_range(audio, 0..usize::MAX);
    }

    /// Processes part of a block, for callers that split it at events.
    pub fn process_range(&mut self, audio: &mut [&mut [f32]], frames: Range<usize>) {
        let shortest = audio.iter().map(|channel| channel.len()).min().unwrap_or(0);
        let (mut at, end) = (frames.start, frames.end.min(shortest));
        while at < end {
            if let Some((settings, frames)) = self.stages.catch_up(&self.settings) {
                self.mixer.aim(&settings, frames);
            }
            let len = (end - at).min(self.stages.fade().longest_chunk());
            dispatch!(self.instructions.level, simd => self.chunk(simd, audio, at, len));
            self.fresh = false;
            at += len;
        }
    }

    #[simd]
    fn chunk<S: Simd>(&mut self, simd: S, audio: &mut [&mut [f32]], at: usize, len: usize) {
        let Scratch {
            dry,
            bus,
            wet,
            stage: scratch,
        } = &mut *self.scratch;
        let filters = self.filters;
        self.stages
            .plan(simd, self.schedule.advance(len, &self.settings), len);
        self.mixer.plan(len);
        self.silent_frames = self.silent_frames.saturating_add(len);

        for (index, (channel, audio)) in self.channels.iter_mut().zip(audio).enumerate() {
            let audio = &mut audio[at..][..len];
            let scope = self.scope.as_mut().filter(|_| index == 0);

            let peak = admit(simd, audio, dry);
            channel.dry.join(dry, len);
            double(simd, &filters.halfband_2x, dry, wet, len);
            channel.doubled.join(wet, 2 * len);
            double(simd, &filters.halfband_4x, wet, bus, 2 * len);
            channel.bus.join(bus, BUS_RATIO * len);
            self.stages.process(
                simd,
                index,
                stage::Input { dry, bus, len },
                wet,
                scratch,
                scope,
            );
            channel.from_4x.process(
                simd,
                &filters.halfband_4x,
                wet,
                &mut scratch.halves,
                2 * len,
            );
            channel
                .from_2x
                .process(simd, &filters.halfband_2x, wet, &mut scratch.halves, len);
            let guarded = channel.dc_guard.process(
                simd,
                &self.mixer.guard_pole,
                self.stages.dropping_offset(),
                wet,
                &mut scratch.halves,
                len,
            );
            let clamped = channel.ceiling.frames(&self.mixer, &dry[..len], peak);
            self.mixer.process(
                simd,
                [dry.reach(LATENCY_FRAMES), wet, guarded],
                clamped,
                audio,
            );

            if peak > 0.0 {
                self.silent_frames = 0;
            }
        }
        self.stages.advance(len);
    }

    /// How long the output can last after the input falls silent. `None` if it need never end:
    /// faults keep coming, or an offset may stand with the DC guard off.
    pub fn tail_frames(&self) -> Option<u32> {
        let Settings {
            error,
            timing,
            dc_guard,
            word_length,
            ..
        } = self.settings;
        let faults = error > 0.0 && timing != Timing::Manual;
        let may_stand =
            || error > 0.0 || word_length != WordLength::FULL || self.stages.live().has_offset();
        let endless = faults || (!dc_guard && may_stand());
        (!endless).then_some((TAIL_SECONDS * self.rate_hz) as u32 + 2 * LATENCY_FRAMES as u32)
    }

    /// The first channel's standing offset in full scales: the error that its circuit has had a
    /// chance to remove and has not.
    pub fn offset(&self) -> f64 {
        self.stages.live().offset(0)
    }

    /// How many faults have reached the circuit since the last reset or load.
    pub fn fault_count(&self) -> u64 {
        self.stages.live().fault_count()
    }

    /// Turns captures on or off. They change no sample.
    pub fn watch(&mut self, on: bool) {
        if on != self.scope.is_some() {
            self.scope = on.then(Scope::default);
        }
    }

    /// The latest capture of the first channel, once.
    pub fn take_capture(&mut self) -> Option<Capture> {
        self.scope.as_mut()?.take()
    }
}
