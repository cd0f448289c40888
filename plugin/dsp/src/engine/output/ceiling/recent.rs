//! The peak of the latest audio, from which a ceiling that falls sets out.

use std::ops::Range;

use crate::buffer::{CHUNK, largest};

/// The largest sample of the present window and of the last one. Windows are counted from the reset,
/// so that they end on the same frames in any blocks.
pub(super) struct RecentPeak {
    window_frames: usize,
    frames_left: usize,
    peaks: [f32; 2],
}

impl RecentPeak {
    pub fn new(window_frames: usize) -> Self {
        let window_frames = window_frames.max(CHUNK);
        Self { window_frames, frames_left: window_frames, peaks: [0.0; 2] }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.window_frames);
    }

    pub fn peak(&self) -> f32 {
        largest(&self.peaks)
    }

    /// Takes a chunk's `frames`. `peak` gives the largest sample in a part of them.
    #[inline(always)]
    pub fn add(&mut self, frames: Range<usize>, peak: impl Fn(Range<usize>) -> f32) {
        let split = frames.end.min(frames.start + self.frames_left);
        self.peaks[1] = self.peaks[1].max(peak(frames.start..split));
        self.frames_left -= split - frames.start;
        if self.frames_left == 0 {
            self.peaks = [self.peaks[1], peak(split..frames.end)];
            self.frames_left = self.window_frames - (frames.end - split);
        }
    }
}
