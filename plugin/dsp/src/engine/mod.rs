//! The whole signal path.
//!
//! ```text
//! input ─ front end ─► stage: circuit, shaper ─► back end ─► output: DC guard, mix ─► out
//!   │       ×2 ×2      (two, for crossfades)      ÷2 ÷2                         ▲
//!   └───────────────────────────── dry, delayed ────────────────────────────────┘
//! ```

mod ends;
mod fade;
mod glide;
mod input;
mod output;
mod scope;
mod signals;
mod stage;
mod stages;
#[cfg(test)]
mod tests;
mod transition;

use std::ops::Range;

use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;

use crate::fault::Schedule;
use crate::latency::CIRCUIT_FRAMES;
use crate::{InstructionSet, Patch, Settings, SetupError, Transport};
use ends::{BackEnd, FrontEnd};
use input::Input;
use output::{Levels, Output};
use scope::Scope;
pub use scope::{CAPTURE_PERIODS, Capture};
use signals::Chunk;
use stages::Stages;
use transition::Transition;

/// The oversampling saturator, for one to eight channels.
///
/// The output does not depend on how the audio is cut into blocks. Nothing but [`Engine::new`] and
/// [`Engine::from_patch`] allocates.
pub struct Engine {
    instructions: InstructionSet,
    rate_hz: f64,
    patch: Patch,
    /// No frame has run since the reset, so settings apply at once.
    fresh: bool,
    schedule: Schedule,
    transition: Transition,
    input: Input,
    front_end: FrontEnd,
    stages: Stages,
    back_end: BackEnd,
    output: Output,
    chunk: Chunk,
}

impl Engine {
    /// An engine at rest, with everything beyond the core settings at its default.
    pub fn new(rate_hz: f64, channels: usize, settings: Settings) -> Result<Self, SetupError> {
        Self::from_patch(rate_hz, channels, settings.into())
    }

    /// An engine at rest.
    pub fn from_patch(rate_hz: f64, channels: usize, patch: Patch) -> Result<Self, SetupError> {
        SetupError::check(rate_hz, channels)?;
        let patch = patch.in_range();
        let latency = patch.latency_frames(rate_hz);
        let mut engine = Self {
            instructions: InstructionSet::best(),
            rate_hz,
            patch,
            fresh: true,
            schedule: Schedule::new(rate_hz, CIRCUIT_FRAMES),
            transition: Transition::new(rate_hz, &patch),
            input: Input::new(channels, latency),
            front_end: FrontEnd::new(channels),
            stages: Stages::new(rate_hz, channels, &patch),
            back_end: BackEnd::new(channels),
            output: Output::new(rate_hz, channels, latency),
            chunk: Chunk::new(channels),
        };
        engine.reset();
        Ok(engine)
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
        self.schedule.reset();
        self.input.reset();
        self.front_end.reset();
        self.back_end.reset();
        self.output.reset();
        self.set_patch(self.patch);
    }

    /// [`Self::set_patch`] for the core settings. The rest of the patch stays.
    pub fn set(&mut self, settings: Settings) {
        self.patch.settings = settings;
        self.set_patch(self.patch);
    }

    /// Changes the patch from the next frame on. Gains and the clock glide for 20 ms; anything else
    /// that is heard crossfades for 10 ms. Before the first frame it applies at once.
    pub fn set_patch(&mut self, patch: Patch) {
        self.patch = patch.in_range();
        if self.fresh {
            self.transition.reset(&self.patch, &mut self.stages);
            self.output.aim(Levels::of(&self.patch), 0);
        } else {
            self.transition.request();
        }
    }

    /// [`Self::load_patch`] for the core settings. The rest of the patch stays.
    pub fn load(&mut self, settings: Settings) {
        self.patch.settings = settings;
        self.load_patch(self.patch);
    }

    /// Takes the patch of a loaded project. The offset goes, the faults restart, and the change is
    /// over before the next input comes out. After silence it is the same as a reset.
    pub fn load_patch(&mut self, patch: Patch) {
        self.patch = patch.in_range();
        if self.input.silent_frames >= 2 * self.latency_frames() {
            self.reset();
        } else {
            self.schedule.reset();
            self.transition.load(&self.patch, &mut self.stages);
        }
    }

    /// Injects one fault on the next frame, of `velocity` (0 to 1) times the set size.
    pub fn inject(&mut self, velocity: f64) {
        self.schedule.inject(0, velocity, &self.patch.settings);
    }

    /// Removes the offset on the next frame.
    pub fn clear(&mut self) {
        self.schedule.clear();
    }

    /// Removes the offset by a crossfade, without the thump of [`Self::clear`]. A new preset calls
    /// for this, or it would not sound like itself.
    pub fn fade_out_offset(&mut self) {
        self.transition.forget(&self.stages);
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
            if let Some((levels, frames)) = self.transition.catch_up(&self.patch, &mut self.stages)
            {
                self.output.aim(levels, frames);
            }
            let len = (end - at).min(self.transition.longest_chunk());
            dispatch!(self.instructions.level, simd => self.chunk(simd, audio, at, len));
            self.fresh = false;
            at += len;
        }
    }

    #[simd]
    fn chunk<S: Simd>(&mut self, simd: S, audio: &mut [&mut [f32]], at: usize, len: usize) {
        let faults = self.schedule.advance(len, &self.patch.settings);
        let (blend, chunk) = (self.transition.advance(len), &mut self.chunk);

        self.input.process(simd, audio, at..at + len, chunk);
        self.front_end.process(simd, chunk);
        self.stages.process(simd, faults, blend.leaving, chunk);
        self.back_end.process(simd, chunk);
        self.output
            .process(simd, &self.input, blend.offset_left, chunk, audio, at);
    }

    /// How many frames the output lags the input.
    pub fn latency_frames(&self) -> usize {
        self.patch.latency_frames(self.rate_hz)
    }

    /// How long the output can last after the input falls silent. `None` if it need never end:
    /// faults keep coming, or an offset may stand with the DC guard off.
    pub fn tail_frames(&self) -> Option<u32> {
        let offset_stands = !self.patch.settings.dc_guard && self.stages.live.has_offset();
        self.patch
            .tail_frames(self.rate_hz)
            .filter(|_| !offset_stands)
    }

    /// The first channel's standing offset in full scales: the error that its circuit has had a
    /// chance to remove and has not.
    pub fn offset(&self) -> f64 {
        self.stages.live.offsets().next().unwrap_or(0.0)
    }

    /// How many faults have reached the circuit since the last reset or load.
    pub fn fault_count(&self) -> u64 {
        self.stages.live.fault_count()
    }

    /// Turns captures on or off. They change no sample.
    pub fn watch(&mut self, on: bool) {
        if on != self.stages.scope.is_some() {
            self.stages.scope = on.then(Scope::default);
        }
    }

    /// The latest capture of the first channel, once.
    pub fn take_capture(&mut self) -> Option<Capture> {
        self.stages.scope.as_mut()?.take()
    }
}
