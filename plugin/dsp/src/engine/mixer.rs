//! Mix, Listen, Output and Bypass, which all come down to three gains, and the safety ceiling.

use fearless_simd::Simd;
use fearless_simd_macros::simd;

use super::TAIL_SECONDS;
use super::dc_guard::Pole;
use super::glide::Glide;
use crate::buffer::QUIETEST;
use crate::kernel::fill::COUNTS;
use crate::shape::gain;
use crate::{Listen, Settings};

/// Just under +12 dBFS.
const CEILING: f32 = 3.97;

pub(super) struct Mixer {
    pub guard_pole: Pole,
    /// For the dry signal, the wet one, and the wet one through the DC guard.
    gains: [Glide; 3],
    ceiling: f32,
    tail_frames: usize,
}

impl Mixer {
    pub fn new(rate_hz: f64, settings: &Settings) -> Self {
        let mut mixer = Self {
            guard_pole: Pole::new(rate_hz),
            gains: Default::default(),
            ceiling: CEILING,
            tail_frames: (TAIL_SECONDS * rate_hz) as usize,
        };
        mixer.aim(settings, 0);
        mixer
    }

    pub fn aim(&mut self, settings: &Settings, frames: usize) {
        let output = gain(settings.output_db);
        let wet = output * settings.mix;
        let dry = match settings.listen {
            Listen::Output => output - wet,
            Listen::Error => 0.0,
            Listen::Delta => -wet,
        };
        let targets = match (settings.bypass, settings.dc_guard) {
            (true, _) => [1.0, 0.0, 0.0],
            (false, false) => [dry, wet, 0.0],
            (false, true) => [dry, 0.0, wet],
        };
        for (glide, target) in self.gains.iter_mut().zip(targets) {
            glide.aim(target, frames);
        }
        self.ceiling = CEILING * output.max(1.0);
    }

    #[simd]
    pub fn process<S: Simd>(&self, _: S, [dry, wet, guarded]: [&[f32]; 3], output: &mut [f32]) {
        let len = output.len();
        let (dry, wet, guarded, counts) =
            (&dry[..len], &wet[..len], &guarded[..len], &COUNTS[..len]);
        let flush = |sample: f32| {
            if sample.abs() >= QUIETEST {
                sample
            } else {
                0.0
            }
        };
        if self.gains.iter().any(Glide::is_moving) {
            let glides = self
                .gains
                .map(|glide| (glide.target, glide.step, glide.frames_left as f32 - 1.0));
            for i in 0..len {
                let gain = |(target, step, left): (f32, f32, f32)| {
                    target - step * (left - counts[i]).max(0.0)
                };
                output[i] = flush(
                    gain(glides[0]) * dry[i]
                        + gain(glides[1]) * wet[i]
                        + gain(glides[2]) * guarded[i],
                );
            }
        } else {
            let gains = self.gains.map(|glide| glide.target);
            for i in 0..len {
                output[i] = flush(gains[0] * dry[i] + gains[1] * wet[i] + gains[2] * guarded[i]);
            }
        }
    }

    pub fn advance(&mut self, frames: usize) {
        for glide in &mut self.gains {
            glide.advance(frames);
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
    #[simd]
    pub fn process<S: Simd>(
        &mut self,
        _: S,
        mixer: &Mixer,
        input: &[f32],
        input_peak: f32,
        output: &mut [f32],
    ) {
        let len = output.len();
        let mut clamped = self.lifted_frames.min(len)..len;
        self.lifted_frames = self.lifted_frames.saturating_sub(len);
        if input_peak > 1.0 {
            let is_loud = |sample: &f32| sample.abs() > 1.0;
            clamped.end = input
                .iter()
                .position(is_loud)
                .unwrap_or(len)
                .max(clamped.start);
            self.lifted_frames =
                mixer.tail_frames - input.iter().rev().position(is_loud).unwrap_or(0);
        }
        for sample in &mut output[clamped] {
            *sample = if sample.abs() > mixer.ceiling {
                mixer.ceiling.copysign(*sample)
            } else {
                *sample
            };
        }
    }
}
