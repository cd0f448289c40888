//! The last line of defence for ears and speakers.

use std::ops::Range;

use crate::buffer::QUIETEST;
use crate::engine::input::Dry;
use crate::patch::TAIL_SECONDS;
use crate::shape::gain;

/// Just under +12 dBFS.
const BOUND: f32 = 3.97;

/// Clamps a channel at +12 dBFS, plus any gain in Output. A full offset, the DC guard's overshoot
/// and peaks between samples can together pass that. The clamp lifts while the input itself is
/// beyond full scale.
#[derive(Clone, Copy)]
pub(super) struct SafetyClamp {
    bound: f32,
    /// How long a loud input lifts the clamp, and how much of that is left.
    lift_frames: usize,
    lifted_frames: usize,
    /// The largest sample that has reached the clamp. A NaN outranks every number.
    #[cfg(test)]
    pub peak: f32,
}

impl SafetyClamp {
    pub fn new(rate_hz: f64) -> Self {
        Self {
            bound: BOUND,
            lift_frames: (TAIL_SECONDS * rate_hz) as usize,
            lifted_frames: 0,
            #[cfg(test)]
            peak: 0.0,
        }
    }

    pub fn reset(&mut self) {
        self.lifted_frames = 0;
    }

    pub fn follow_output(&mut self, output_db: f32) {
        self.bound = BOUND * gain(output_db).max(1.0);
    }

    /// Also writes zero in place of any sample that is too small to be audio, or not a number.
    #[inline(always)]
    pub fn process(&mut self, input: &Dry, samples: &mut [f32]) {
        #[cfg(test)]
        for sample in &*samples {
            self.peak = std::cmp::max_by(self.peak, sample.abs(), f32::total_cmp);
        }
        let clamped = self.clamped_frames(&input.line.delayed(0)[..samples.len()], input.peak);
        let (start, end, bound) = (clamped.start as i32, clamped.end as i32, self.bound);
        for (frame, sample) in (0..).zip(samples) {
            let is_over = (sample.abs() > bound) & (frame >= start) & (frame < end);
            let safe = if is_over {
                bound.copysign(*sample)
            } else {
                *sample
            };
            *sample = if safe.abs() >= QUIETEST { safe } else { 0.0 };
        }
    }

    /// The frames of a chunk on which the clamp is down.
    #[inline(always)]
    fn clamped_frames(&mut self, input: &[f32], input_peak: f32) -> Range<usize> {
        let mut clamped = self.lifted_frames.min(input.len())..input.len();
        self.lifted_frames = self.lifted_frames.saturating_sub(input.len());
        if input_peak > 1.0 {
            let is_loud = |sample: &f32| sample.abs() > 1.0;
            clamped.end = input.iter().position(is_loud).unwrap_or(0);
            self.lifted_frames =
                self.lift_frames - input.iter().rev().position(is_loud).unwrap_or(0);
        }
        clamped
    }
}
