//! The timing of a change from one stage to another: a wait, the fade itself, and a trail.

use crate::buffer::CHUNK;
use crate::filter::design::BUS_RATIO;
use crate::latency::Delays;
use crate::planes::Bus;

/// The fade happens on the bus, and takes this long to pass the back end and reach the output.
const fn trail_frames(delays: Delays) -> usize {
    delays.back_end / BUS_RATIO
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Fade {
    /// The frames until the end of the trail.
    frames_left: usize,
    length: usize,
    /// The delay of the back end, in bus samples.
    back_end: i32,
}

impl Fade {
    pub fn new(wait: usize, length: usize, delays: Delays) -> Self {
        Self {
            frames_left: wait + length + trail_frames(delays),
            length,
            back_end: delays.back_end as i32,
        }
    }

    pub fn is_over(&self) -> bool {
        self.frames_left == 0
    }

    /// Whether the next chunk is in the fade as the output hears it.
    pub fn is_coming_out(&self) -> bool {
        self.frames_left <= self.length
    }

    /// Chunks end where the fade starts and stops coming out, so that what happens there falls on
    /// the same frame in any blocks.
    pub fn longest_chunk(&self) -> usize {
        match self.is_coming_out() {
            true => CHUNK.min(self.frames_left),
            false => CHUNK.min(self.frames_left - self.length),
        }
    }

    /// The old stage's share at the output, `ahead` frames from now.
    #[inline(always)]
    pub fn share(&self, ahead: f32) -> f32 {
        ((self.frames_left as f32 - ahead) / self.length as f32).clamp(0.0, 1.0)
    }

    /// The old stage's share on the bus, `ahead` of its samples from now.
    #[inline(always)]
    pub fn bus_share(&self, ahead: i32) -> f32 {
        self.share((ahead + self.back_end) as f32 / BUS_RATIO as f32)
    }

    pub fn advance(&mut self, frames: usize) {
        self.frames_left = self.frames_left.saturating_sub(frames);
    }
}

/// Mixes the old stage's signal into the new one's, by its share in each sample of the bus.
#[inline(always)]
pub(super) fn blend(new: &mut Bus, old: &Bus, shares: &[f32]) {
    for (frame, shares) in shares.as_chunks::<BUS_RATIO>().0.iter().take(CHUNK).enumerate() {
        for (plane, share) in shares.iter().enumerate() {
            new[plane][frame] += (old[plane][frame] - new[plane][frame]) * share;
        }
    }
}
