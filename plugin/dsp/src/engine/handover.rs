//! The timing of a crossfade between two whole chains.
//!
//! It serves a loaded project, [jumps](super::jumps) that could burst if they glided, and a new
//! latency, for which not every host restarts the plugin. The new chain is first run on the latest
//! input, which fills its filters at once. Then its DC guard takes over from the old one's, and it
//! fades in.

use super::transition::FADE_SECONDS;
use crate::Settings;
use crate::buffer::CHUNK;
use crate::latency::{LINEAR_FRAMES, look_ahead_frames};

/// Time for a new latency's filters to stop ringing from the abrupt start of their audio. The two
/// chains sound the same, so nothing would mask that.
const SETTLE_SECONDS: f64 = 0.02;

/// Why a chain is replaced.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    /// A project was loaded, and is to be in force once the next input comes out.
    Load,
    Jump,
    Latency,
}

/// All times are counted back from the end, in frames.
#[derive(Clone, Copy, Default)]
pub(super) struct Handover {
    frames_left: usize,
    filled: usize,
    fade: usize,
}

impl Handover {
    /// A handover to a chain with these settings.
    pub fn new(cause: Cause, rate_hz: f64, settings: &Settings) -> Self {
        let fade = match cause {
            Cause::Load => LINEAR_FRAMES,
            Cause::Jump | Cause::Latency => (FADE_SECONDS * rate_hz) as usize,
        };
        let settle = match cause {
            Cause::Latency => (SETTLE_SECONDS * rate_hz) as usize,
            // True Peak's delay line still holds DC from before the guard took over.
            Cause::Jump if settings.true_peak => look_ahead_frames(rate_hz),
            Cause::Jump | Cause::Load => 0,
        };
        // At a low clock, the latest input is too short for the circuit to draw a line.
        let two_periods = settings.low_clock_hz(rate_hz).map_or(0.0, |hz| 2.0 * rate_hz / hz);
        Self { frames_left: two_periods as usize + settle + fade, filled: settle + fade, fade }
    }

    pub fn is_over(&self) -> bool {
        self.frames_left == 0
    }

    /// Whether the new chain has yet to fill with audio.
    pub fn is_filling(&self) -> bool {
        self.frames_left > self.filled
    }

    /// Whether the new chain has filled on this very frame.
    pub fn has_just_filled(&self) -> bool {
        self.frames_left == self.filled
    }

    /// Chunks end where something happens, so that it falls on the same frame in any blocks.
    pub fn longest_chunk(&self) -> usize {
        match self.is_filling() {
            true => CHUNK.min(self.frames_left - self.filled),
            false => CHUNK.min(self.frames_left),
        }
    }

    /// The old chain's share in each of the next frames.
    pub fn shares(self) -> impl Iterator<Item = f32> {
        let share = move |left: usize| (left as f32 / self.fade as f32).min(1.0);
        (0..self.frames_left).rev().map(share)
    }

    pub fn advance(&mut self, frames: usize) {
        self.frames_left -= frames;
    }
}
