//! Mix, Listen, Output and Bypass, which all come down to three gains, and the safety ceiling.

use std::ops::Range;

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::TAIL_SECONDS;
use super::dc_guard::Pole;
use super::glide::Glide;
use crate::buffer::{CHUNK, QUIETEST};
use crate::shape::gain;
use crate::{Listen, Settings};

/// Just under +12 dBFS.
const CEILING: f32 = 3.97;

pub(super) struct Mixer {
    pub guard_pole: Pole,
    /// The shares of the bypass, the dry signal, the wet one, and the wet one through the DC guard.
    shares: [Glide; 4],
    /// In decibels like Drive, so that opposite moves of the two cancel all the way.
    output_db: Glide,
    /// Each frame's gain for the dry, wet and guarded signals.
    gains: Box<[[f32; CHUNK]; 3]>,
    /// Whether `gains` already holds the resting values.
    at_rest: bool,
    ceiling: f32,
    tail_frames: usize,
}

impl Mixer {
    pub fn new(rate_hz: f64, settings: &Settings) -> Self {
        let mut mixer = Self {
            guard_pole: Pole::new(rate_hz),
            shares: Default::default(),
            output_db: Glide::default(),
            gains: Box::new([[0.0; _]; _]),
            at_rest: false,
            ceiling: CEILING,
            tail_frames: (TAIL_SECONDS * rate_hz) as usize,
        };
        mixer.aim(settings, 0);
        mixer
    }

    pub fn aim(&mut self, settings: &Settings, frames: usize) {
        let wet = settings.mix;
        let dry = match settings.listen {
            Listen::Output => 1.0 - wet,
            Listen::Error => 0.0,
            Listen::Delta => -wet,
        };
        let targets = match (settings.bypass, settings.dc_guard) {
            (true, _) => [1.0, 0.0, 0.0, 0.0],
            (false, false) => [0.0, dry, wet, 0.0],
            (false, true) => [0.0, dry, 0.0, wet],
        };
        // All set out anew together, or they would not add up to one on the way.
        let changed = self.shares.map(|glide| glide.target) != targets;
        for (glide, target) in self.shares.iter_mut().zip(targets) {
            if changed {
                glide.restart(target, frames)
            } else {
                glide.aim(target, frames)
            }
        }
        self.output_db.aim(settings.output_db, frames);
        self.ceiling = CEILING * gain(settings.output_db).max(1.0);
        self.at_rest = false;
    }

    /// Works out the gains of the next chunk.
    #[inline(always)]
    pub fn plan(&mut self, frames: usize) {
        if self.at_rest {
            return;
        }
        let output_moves = self.output_db.is_moving();
        self.at_rest = !output_moves && !self.shares.iter().any(Glide::is_moving);
        let mut output = gain(self.output_db.target);
        for frame in 0..if self.at_rest { CHUNK } else { frames } {
            if output_moves {
                output = gain(self.output_db.next());
            }
            let [bypass, dry, wet, guarded] = self.shares.each_mut().map(Glide::next);
            self.gains[0][frame] = bypass + output * dry;
            self.gains[1][frame] = output * wet;
            self.gains[2][frame] = output * guarded;
        }
    }

    /// Mixes the dry, wet and guarded signals, with the ceiling on the frames in `clamped`.
    #[simd]
    pub fn process<S: Simd>(
        &self,
        _: S,
        [dry, wet, guarded]: [&[f32]; 3],
        clamped: Range<usize>,
        output: &mut [f32],
    ) {
        let len = output.len().min(CHUNK);
        let (dry, wet, guarded, gains) = (&dry[..len], &wet[..len], &guarded[..len], &*self.gains);
        let clamped = clamped.start as i32..clamped.end as i32;
        for i in 0..len {
            let sum = gains[0][i] * dry[i] + gains[1][i] * wet[i] + gains[2][i] * guarded[i];
            let is_over = (sum.abs() > self.ceiling)
                & (i as i32 >= clamped.start)
                & ((i as i32) < clamped.end);
            let sum = if is_over {
                self.ceiling.copysign(sum)
            } else {
                sum
            };
            output[i] = if sum.abs() >= QUIETEST { sum } else { 0.0 };
        }
    }
}

/// Clamps a channel at +12 dBFS. A full offset, the DC guard's overshoot and peaks between samples
/// can together pass that. It lifts while the input itself is beyond full scale.
#[derive(Clone, Copy, Default)]
pub(super) struct Ceiling {
    lifted_frames: usize,
}

impl Ceiling {
    /// The frames of a chunk on which the ceiling is down.
    #[inline(always)]
    pub fn frames(&mut self, mixer: &Mixer, input: &[f32], input_peak: f32) -> Range<usize> {
        let mut clamped = self.lifted_frames.min(input.len())..input.len();
        self.lifted_frames = self.lifted_frames.saturating_sub(input.len());
        if input_peak > 1.0 {
            let is_loud = |sample: &f32| sample.abs() > 1.0;
            clamped.end = input.iter().position(is_loud).unwrap_or(0);
            self.lifted_frames =
                mixer.tail_frames - input.iter().rev().position(is_loud).unwrap_or(0);
        }
        clamped
    }
}
