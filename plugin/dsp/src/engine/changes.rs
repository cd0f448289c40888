//! How the engine takes up a change: within the live chain where that is safe, or else by a
//! handover to the other chain.

use fearless_simd::dispatch;

use super::Engine;
use super::handover::{Cause, Handover};
use super::jumps::Jumps;
use crate::buffer::CHUNK;
use crate::setup::MAX_CHANNELS;

/// What has been asked for and not yet taken up. There are only two chains, so it all waits for
/// the end of a handover that is under way.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Waiting {
    pub settings: bool,
    pub load: bool,
    /// Whether the offset is to fade out.
    pub forget: bool,
}

impl Engine {
    /// Whether a crossfade is under way, or a change is waiting.
    pub(super) fn is_crossfading(&self) -> bool {
        let is_waiting = self.waiting != Waiting::default();
        is_waiting || !self.handover.is_over() || self.live.transition.is_fading()
    }

    /// Takes up any change, and returns the most frames that the next chunk may have.
    #[inline]
    pub(super) fn prepare_chunk(&mut self) -> usize {
        if self.waiting != Waiting::default() && self.handover.is_over() {
            self.take_up_change();
        }
        if self.handover.is_over() {
            return self.live.apply_settings();
        }
        if self.handover.has_just_filled() {
            self.live.adopt(&self.leaving);
        }
        let longest = self.live.apply_settings().min(self.leaving.apply_settings());
        longest.min(self.handover.longest_chunk())
    }

    fn take_up_change(&mut self) {
        match self.safe_jumps() {
            Ok(jumps) => {
                self.jumps = jumps;
                self.live.set(self.settings);
                if self.waiting.forget {
                    self.live.transition.forget(&self.live.stages);
                }
            }
            Err(cause) => self.hand_over(cause),
        }
        (self.waiting, self.changed_at) = (Waiting::default(), Some(self.frame));
    }

    /// What will be on its way if the live chain makes the change, or why it cannot.
    fn safe_jumps(&self) -> Result<Jumps, Cause> {
        let (from, to) = (&self.live.settings, &self.settings);
        if !to.has_latency_of(from) {
            return Err(Cause::Latency);
        }
        if self.waiting.load {
            let would_click = self.live.offset_is_heard() || self.live.transition.is_fading();
            return Err(if would_click { Cause::Jump } else { Cause::Load });
        }
        // Only a handover tells the DC guard what a new bias makes of the signal.
        if self.waiting.forget && from.bias != to.bias {
            return Err(Cause::Jump);
        }
        let is_fading = self.waiting.forget || self.live.transition.is_fading();
        self.jumps.with([from, to], is_fading, self.frame, self.rate_hz).ok_or(Cause::Jump)
    }

    fn hand_over(&mut self, cause: Cause) {
        std::mem::swap(&mut self.live, &mut self.leaving);
        self.live.reset(self.settings);
        if !self.waiting.load {
            let keeps_offset = !self.waiting.forget && !self.leaving.transition.forgets;
            self.live.stages.live.inherit(&self.leaving.stages.live, keeps_offset);
        }
        self.replay_latest_input();
        self.live.follow_on(&self.leaving);
        self.handover = Handover::new(cause, self.rate_hz, &self.settings);
        self.jumps = Default::default();
    }

    /// Fills the live chain's filters from the leaving chain's input, with no faults.
    fn replay_latest_input(&mut self) {
        self.live.schedule.reset();
        self.live.settings.error = 0.0;
        let (frames, channels) = (self.live.memory_frames(), self.chunk.capacity());
        for at in (0..frames).step_by(CHUNK) {
            let (len, mut copies) = (CHUNK.min(frames - at), [[0.0; CHUNK]; MAX_CHANNELS]);
            let audio = &mut copies.each_mut().map(|copy| &mut copy[..len])[..channels];
            for (copy, dry) in audio.iter_mut().zip(&self.leaving.input.channels) {
                copy.copy_from_slice(&dry.line.newest(frames)[at..][..len]);
            }
            dispatch!(self.instructions.level, simd => self.live.process(simd, audio, 0..len, &mut self.chunk, None));
        }
        self.live.settings.error = self.settings.error;
    }
}
