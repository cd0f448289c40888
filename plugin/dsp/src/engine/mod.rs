//! The effect as callers see it. The signal path itself is in [`chain`].

mod back_end;
mod chain;
mod changes;
mod chunk;
mod emphasis;
mod fade;
mod front_end;
mod glide;
mod handover;
mod idle;
mod input;
mod jumps;
mod matched;
mod output;
mod probe;
mod removal;
mod scope;
mod stage;
mod stages;
mod swing;
#[cfg(test)]
mod tests;
mod transition;

use std::ops::Range;

use fearless_simd::dispatch;

use crate::buffer::CHUNK;
use crate::latency::LINEAR_FRAMES;
use crate::setup::MAX_CHANNELS;
use crate::{Circuit, InstructionSet, Settings, SetupError, Transport};
use chain::Chain;
use changes::Waiting;
use chunk::Chunk;
use handover::Handover;
use jumps::Jumps;
pub use probe::Levels;
use probe::Probe;
pub use removal::Removal;
pub use scope::{CAPTURE_PERIODS, Capture};

/// The oversampling saturator, for one to eight channels.
///
/// The output does not depend on how the audio is cut into blocks. Only [`Engine::new`] allocates.
pub struct Engine {
    instructions: InstructionSet,
    rate_hz: f64,
    settings: Settings,
    live: Box<Chain>,
    /// The chain with the old settings, which runs only during a handover.
    leaving: Box<Chain>,
    handover: Handover,
    waiting: Waiting,
    jumps: Jumps,
    /// The frames since the reset, and the one on which the latest change was taken up.
    frame: u64,
    changed_at: Option<u64>,
    chunk: Chunk,
    probe: Option<Probe>,
}

impl Engine {
    /// An engine at rest.
    pub fn new(rate_hz: f64, channels: usize, settings: Settings) -> Result<Self, SetupError> {
        SetupError::check(rate_hz, channels)?;
        let settings = settings.in_range();
        let chain = || Box::new(Chain::new(rate_hz, channels, settings));
        Ok(Self {
            instructions: InstructionSet::best(),
            rate_hz,
            settings,
            live: chain(),
            leaving: chain(),
            handover: Handover::default(),
            waiting: Waiting::default(),
            jumps: Jumps::default(),
            frame: 0,
            changed_at: None,
            chunk: Chunk::new(channels),
            probe: None,
        })
    }

    /// The same engine on other vector instructions.
    pub fn with_instructions(self, instructions: InstructionSet) -> Self {
        Self { instructions, ..self }
    }

    /// Forgets all audio and any offset, and restarts the sequence of faults.
    pub fn reset(&mut self) {
        (self.handover, self.waiting, self.jumps) = Default::default();
        (self.frame, self.changed_at) = (0, None);
        self.live.schedule.reset();
        self.live.reset(self.settings);
    }

    /// The chains that are running.
    fn chains(&mut self) -> impl Iterator<Item = &mut Chain> {
        let count = if self.handover.is_over() { 1 } else { 2 };
        [&mut *self.live, &mut *self.leaving].into_iter().take(count)
    }

    /// Changes the settings from the next frame on. A knob glides for 20 ms. A switch crossfades for
    /// 10 ms, and so do several knobs that jump at once. A new latency first waits for 20 ms. Before
    /// the first frame the settings apply at once.
    pub fn set(&mut self, settings: Settings) {
        let settings = settings.in_range();
        // Some hosts send the same values with every block.
        self.waiting.settings |= settings != self.settings;
        self.settings = settings;
        if self.frame == 0 {
            self.live.reset(settings);
            self.waiting = Waiting::default();
        }
    }

    /// Takes the settings of a loaded project, removes any offset and restarts the faults. After
    /// silence this is the same as a reset. In mid-play the change takes 82 frames, or longer with a
    /// new latency or a low clock.
    ///
    /// During a crossfade, or while an offset reaches the output as DC, so quick a change would click.
    /// The load then fades for 10 ms.
    pub fn load(&mut self, settings: Settings) {
        self.settings = settings.in_range();
        let latency = self.live.settings.latency_frames(self.rate_hz);
        let is_silent = self.live.input.silent_frames >= 2 * latency.max(LINEAR_FRAMES);
        if is_silent && !self.chains().any(|chain| chain.offset_is_heard()) {
            return self.reset();
        }
        self.chains().for_each(|chain| chain.schedule.reset());
        self.waiting.load = true;
    }

    /// Injects one fault on the next frame, of `velocity` (0 to 1) times the set size.
    pub fn inject(&mut self, velocity: f64) {
        let settings = self.settings;
        self.chains().for_each(|chain| chain.schedule.inject(velocity, &settings));
    }

    /// Removes the offset. With the DC guard off, it goes on the next frame. Behind the guard that step
    /// would be a thump, so there it fades out.
    pub fn clear(&mut self) {
        if !self.settings.dc_guard {
            return self.chains().for_each(|chain| chain.schedule.clear());
        }
        if self.settings.circuit == Circuit::Fig2 {
            self.chains().for_each(|chain| chain.schedule.drop_waiting());
        }
        self.fade_out_offset();
    }

    /// Removes the offset by a crossfade. A new preset calls for this, or it would not sound like
    /// itself.
    pub fn fade_out_offset(&mut self) {
        self.waiting.forget |= self.live.stages.live.has_permanent_offset();
    }

    /// Tells the beat grid where the next frame is.
    pub fn follow(&mut self, transport: Transport) {
        self.chains().for_each(|chain| chain.schedule.follow(transport));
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
            let len = self.prepare_chunk().min(end - at);
            match self.handover.is_over() {
                true => self.play_live(audio, at..at + len),
                false => self.play_both(audio, at..at + len),
            }
            self.frame += len as u64;
            at += len;
        }
    }

    fn play_live(&mut self, audio: &mut [&mut [f32]], frames: Range<usize>) {
        let (chunk, probe) = (&mut self.chunk, self.probe.as_mut());
        dispatch!(self.instructions.level, simd => self.live.process(simd, audio, frames, chunk, probe));
    }

    fn play_both(&mut self, audio: &mut [&mut [f32]], frames: Range<usize>) {
        let (len, mut copies) = (frames.len(), [[0.0; CHUNK]; MAX_CHANNELS]);
        let mut copies = copies.each_mut().map(|copy| &mut copy[..len]);
        let old = &mut copies[..audio.len().min(self.chunk.capacity())];
        for (copy, channel) in old.iter_mut().zip(&*audio) {
            copy.copy_from_slice(&channel[frames.clone()]);
        }
        dispatch!(self.instructions.level, simd => self.leaving.process(simd, old, 0..len, &mut self.chunk, None));
        self.play_live(audio, frames.clone());
        for (channel, old) in audio.iter_mut().zip(old) {
            output::crossfade(&mut channel[frames.clone()], old, self.handover.shares());
        }
        self.handover.advance(len);
    }

    /// The latest settings, or `None` while the output still holds a trace of earlier ones.
    pub fn steady_settings(&self) -> Option<Settings> {
        let settling = 3 * glide::frames(self.rate_hz) + self.live.memory_frames();
        let is_recent = self.changed_at.is_some_and(|at| self.frame - at < settling as u64);
        (!is_recent && !self.is_crossfading()).then_some(self.settings)
    }

    /// How many frames the output lags the input.
    pub fn latency_frames(&self) -> usize {
        self.settings.latency_frames(self.rate_hz)
    }

    /// How long the output can last after the input falls silent. `None` if it need never end:
    /// faults keep coming, or an offset may stand with the DC guard off.
    pub fn tail_frames(&self) -> Option<u32> {
        let offset_stands = !self.settings.dc_guard && self.live.stages.live.has_offset();
        self.settings.tail_frames(self.rate_hz).filter(|_| !offset_stands)
    }

    /// The first channel's standing offset in full scales: the error that its circuit has had a
    /// chance to remove and has not.
    pub fn offset(&self) -> f64 {
        self.live.stages.live.offsets().next().unwrap_or(0.0)
    }

    /// How many faults have reached the circuit since the last reset or load.
    pub fn fault_count(&self) -> u64 {
        self.live.stages.live.fault_count()
    }

    /// Turns on or off the recording for [`Self::take_capture`] and [`Self::take_levels`], which
    /// changes no sample.
    pub fn watch(&mut self, on: bool) {
        if on != self.probe.is_some() {
            self.probe = on.then(Probe::default);
        }
    }

    /// The latest capture of the first channel's circuit. Each capture is returned only once.
    pub fn take_capture(&mut self) -> Option<Capture> {
        self.probe.as_mut()?.scope.take()
    }

    /// The levels since the last call, or those of silence while it is not watching.
    pub fn take_levels(&mut self) -> Levels {
        self.probe.as_mut().map(Probe::take_levels).unwrap_or_default()
    }
}
