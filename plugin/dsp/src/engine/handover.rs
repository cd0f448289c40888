//! The timing of a change of latency, which is a crossfade between two whole chains.
//!
//! Hosts are asked to restart the plugin for a new latency, and not all of them do. The new chain
//! runs muted until real audio has filled its filters. Then its DC guard takes over from the old
//! one's, real audio fills its ceiling, and it fades in.

use super::transition::FADE_SECONDS;
use crate::Settings;
use crate::buffer::CHUNK;
use crate::latency::LINEAR_FRAMES;

/// Time for the ceiling to recover from the abrupt start of the new chain's audio.
const SETTLE_SECONDS: f64 = 0.02;

/// All times are counted back from the end, in frames.
#[derive(Clone, Copy, Default)]
pub(super) struct Handover {
    frames_left: usize,
    filters_full: usize,
    fade: usize,
}

impl Handover {
    /// A handover to a chain with these settings.
    pub fn new(rate_hz: f64, settings: &Settings) -> Self {
        let fade = (FADE_SECONDS * rate_hz) as usize;
        let settle = 2 * settings.latency_frames(rate_hz) + (SETTLE_SECONDS * rate_hz) as usize;
        let two_periods = (2.0 * rate_hz / settings.f0_hz(rate_hz)) as usize;
        Self {
            frames_left: 2 * LINEAR_FRAMES + two_periods + settle + fade,
            filters_full: settle + fade,
            fade,
        }
    }

    pub fn is_over(&self) -> bool {
        self.frames_left == 0
    }

    /// Whether the new chain's filters have yet to fill.
    pub fn is_filling(&self) -> bool {
        self.frames_left > self.filters_full
    }

    /// Whether the new chain's filters have filled on this very frame.
    pub fn has_just_filled(&self) -> bool {
        self.frames_left == self.filters_full
    }

    /// Chunks end where something happens, so that it falls on the same frame in any blocks.
    pub fn longest_chunk(&self) -> usize {
        match self.is_filling() {
            true => CHUNK.min(self.frames_left - self.filters_full),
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
