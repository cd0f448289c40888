//! The oversampling stage: from the bus at four times the host rate, through circuit and shaper,
//! back to the bus.
//!
//! There are four paths through it, each in its own file. All run the same [`Voices`], have the
//! same delay and, but for Raw's droop, the same response.
//!
//! | Path | The circuit reads | Its shaped output returns to the bus by |
//! |---|---|---|
//! | Raw | The host's samples | A quintic B-spline |
//! | Raw, low Clock | The bus, through a quintic B-spline at f0 | Integrating the staircase against a cubic B-spline |
//! | Clean | The bus, with its own droop equalised | A cubic B-spline |
//! | Ultra | The same, doubled once more | A cubic B-spline and a half-band |

mod clean;
mod clock;
mod context;
mod decimator;
mod drive;
mod equaliser;
mod low_clock;
mod overlap;
mod raw;
mod staircase;
mod structure;
mod ultra;
mod voice;

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use crate::fault::RequestedFault;
use crate::planes::Bus;
use crate::{Circuit, Mode, Settings};
use clean::Clean;
pub(super) use context::{Context, StageScratch};
use low_clock::LowClock;
use raw::Raw;
use structure::Path;
pub(super) use structure::Structure;
use ultra::Ultra;
use voice::Voices;

/// It holds every path, so that a change of path allocates nothing. Only one is in use.
pub(super) struct Stage {
    rate_hz: f64,
    structure: Structure,
    voices: Voices,
    raw: Raw,
    low_clock: LowClock,
    clean: Clean,
    ultra: Ultra,
}

impl Stage {
    pub fn new(rate_hz: f64, channels: usize, settings: &Settings) -> Self {
        let structure = Structure::of(settings, rate_hz);
        let mut stage = Self {
            rate_hz,
            structure,
            voices: Voices::new(channels, structure),
            raw: Raw::new(channels),
            low_clock: LowClock::new(rate_hz, channels),
            clean: Clean::new(channels),
            ultra: Ultra::new(channels),
        };
        stage.reset(settings);
        stage
    }

    /// Becomes a cleared stage with these settings.
    pub fn reset(&mut self, settings: &Settings) {
        let structure = Structure::of(settings, self.rate_hz);
        let f0_hz = settings.f0_hz(self.rate_hz);
        self.structure = structure;
        self.voices.reset(structure, settings, f0_hz);
        match structure.path {
            Path::Raw => self.raw.reset(structure),
            Path::LowClock => self.low_clock.reset(structure, f0_hz),
            Path::Clean => self.clean.reset(structure),
            Path::Ultra => self.ultra.reset(structure),
        }
    }

    /// Carries on from another stage: its sequence of faults, its clock and perhaps its offset.
    pub fn inherit(&mut self, from: &Self, with_offset: bool) {
        let with_offset = with_offset && from.has_permanent_offset();
        self.voices.inherit(&from.voices, with_offset);
        if [self.structure.path, from.structure.path] == [Path::LowClock; 2] {
            self.low_clock.clock.inherit(&from.low_clock.clock);
        }
    }

    /// Makes the curve a straight line for good, with the gains of the real one.
    pub fn straighten(&mut self) {
        self.voices.drive.is_straight = true;
    }

    pub fn can_glide_to(&self, settings: &Settings) -> bool {
        Structure::of(settings, self.rate_hz) == self.structure
    }

    /// Glides to settings of the same structure.
    pub fn aim(&mut self, settings: &Settings, frames: usize) {
        let f0_hz = settings.f0_hz(self.rate_hz);
        self.voices.aim(settings, f0_hz, frames);
        self.low_clock.clock.aim(f0_hz, frames);
    }

    /// Each channel's standing offset.
    pub fn offsets(&self) -> impl Iterator<Item = f64> {
        self.voices.offsets()
    }

    pub fn has_offset(&self) -> bool {
        self.offsets().any(|offset| offset != 0.0)
    }

    /// Only Fig. 2 has one. A recovery that is under way in Fig. 4 must not become permanent.
    pub fn has_permanent_offset(&self) -> bool {
        self.offset_channels() != 0
    }

    /// One channel's offset in Fig. 2, and zero in the other circuits.
    pub fn permanent_offset(&self, channel: usize) -> f64 {
        let is_fig2 = self.structure.interpolator.circuit == Circuit::Fig2;
        self.offsets().nth(channel).filter(|_| is_fig2).unwrap_or(0.0)
    }

    /// A bit for each channel that has a permanent offset. Bit flips and truncation follow the signal,
    /// so channels can differ.
    pub fn offset_channels(&self) -> u8 {
        let bits =
            self.offsets().enumerate().map(|(channel, offset)| u8::from(offset != 0.0) << channel);
        u8::from(self.structure.interpolator.circuit == Circuit::Fig2) * bits.sum::<u8>()
    }

    /// At a low clock, the circuit's delay in bus samples, as the planned chunk starts and as each of
    /// its frames ends. The other paths pad theirs away.
    pub fn lags(&self) -> Option<&[f32]> {
        (self.structure.path == Path::LowClock).then_some(&self.low_clock.clock.lags[..])
    }

    pub fn fault_count(&self) -> u64 {
        self.voices.injector.count()
    }

    /// Works out the gains and faults of the next chunk, which all channels share.
    #[simd]
    pub fn plan<S: Simd>(&mut self, _: S, faults: &[(usize, RequestedFault)], frames: usize) {
        let voices = &mut self.voices;
        match self.structure.path {
            Path::Raw => voices.plan(faults, frames, Mode::Raw.ratio(), 0),
            Path::LowClock => self.low_clock.plan(voices, faults, frames),
            Path::Clean => voices.plan(faults, frames, Mode::Clean.ratio(), 0),
            Path::Ultra => voices.plan(faults, frames, Mode::Ultra.ratio(), self.ultra.lateness()),
        }
    }

    /// Lets a chunk of silence pass, in which nothing moves but a low clock.
    pub fn skip(&mut self, frames: usize) {
        if self.structure.path == Path::LowClock {
            self.low_clock.clock.skip(frames);
        }
    }

    /// Writes one channel's chunk to `output`, on the bus.
    #[inline(always)]
    pub fn process<S: Simd>(&mut self, simd: S, context: &mut Context, output: &mut Bus) {
        let voices = &mut self.voices;
        match self.structure.path {
            Path::Raw => self.raw.process(simd, voices, context, output),
            Path::LowClock => self.low_clock.process(simd, voices, context, output),
            Path::Clean => self.clean.process(simd, voices, context, output),
            Path::Ultra => self.ultra.process(simd, voices, context, output),
        }
    }
}
