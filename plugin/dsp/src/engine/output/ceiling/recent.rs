//! The peak of the latest audio, from which a ceiling that falls sets out.

use crate::buffer::CHUNK;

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

    /// Takes the peak of each frame of a chunk.
    #[inline(always)]
    pub fn add(&mut self, peaks: &[f32]) {
        let (now, next) = peaks.split_at(self.frames_left.min(peaks.len()));
        self.peaks[1] = self.peaks[1].max(largest(now));
        self.frames_left -= now.len();
        if self.frames_left == 0 {
            self.peaks = [self.peaks[1], largest(next)];
            self.frames_left = self.window_frames - next.len();
        }
    }
}

/// The bits of positive floats sort like their values, and this maximum vectorises.
#[inline(always)]
fn largest(peaks: &[f32]) -> f32 {
    f32::from_bits(peaks.iter().fold(0, |largest, peak| peak.to_bits().max(largest)))
}
