//! A gain behind the effect and its meters, with which the window compares at equal loudness.

use std::ops::Range;

/// As long as Bypass takes, which the gain changes with.
const GLIDE_SECONDS: f64 = 0.02;

pub(crate) struct Trim {
    gain: f32,
    target: f32,
    /// The change in each frame on the way there.
    step: f32,
}

impl Default for Trim {
    fn default() -> Self {
        Self { gain: 1.0, target: 1.0, step: 0.0 }
    }
}

impl Trim {
    /// Scales these frames, on its way to `target`. At one it leaves every bit alone.
    pub fn play(
        &mut self,
        target: f32,
        channels: &mut [&mut [f32]],
        frames: Range<usize>,
        rate_hz: f64,
    ) {
        if target != self.target {
            let step = (target - self.gain).abs() / (GLIDE_SECONDS * rate_hz) as f32;
            (self.target, self.step) = (target, step.max(f32::EPSILON));
        }
        if self.gain == 1.0 && target == 1.0 {
            return;
        }
        for frame in frames {
            self.gain = target.max(self.gain - self.step).min(self.gain + self.step);
            for channel in channels.iter_mut() {
                channel[frame] *= self.gain;
            }
        }
    }
}
