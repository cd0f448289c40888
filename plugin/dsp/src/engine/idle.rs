//! Tells when a chain may skip a chunk of silence.
//!
//! Long after the last input, fault and change, every filter holds a constant and the output is zero.
//! A further chunk of silence would leave all that as it is. So skipping it changes no bit, and it
//! does not matter on which frame the skipping starts or ends.

use crate::buffer::CHUNK;
use crate::settings::TAIL_SECONDS;

/// The all-pass filters take about so many frames to settle, at any rate.
const SETTLING_FRAMES: usize = 4096;
/// For how long at the end of the wait the chain must be seen to be still.
const PROOF_FRAMES: usize = 2 * CHUNK;

pub(super) struct Idle {
    tail_frames: usize,
    frames_left: usize,
}

impl Idle {
    pub fn new(rate_hz: f64) -> Self {
        let tail_frames = SETTLING_FRAMES.max((TAIL_SECONDS * rate_hz) as usize);
        Self { tail_frames, frames_left: tail_frames }
    }

    /// Starts the wait again.
    pub fn wake(&mut self) {
        self.frames_left = self.tail_frames;
    }

    pub fn is_idle(&self) -> bool {
        self.frames_left == 0
    }

    /// Counts a chunk that has been processed.
    #[inline(always)]
    pub fn advance(&mut self, frames: usize, is_still: impl FnOnce() -> bool) {
        self.frames_left = self.frames_left.saturating_sub(frames);
        if self.frames_left < PROOF_FRAMES && !is_still() {
            self.frames_left = PROOF_FRAMES;
        }
    }
}
