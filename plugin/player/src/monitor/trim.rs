//! A gain behind the effect and its meters, with which the window compares at equal loudness.

use std::ops::Range;

/// As long as Bypass takes, which the gain changes with.
const GLIDE_SECONDS: f64 = 0.02;

/// It is the gain's inverse that moves in a straight line. Bypass fades the level in one too, so
/// the two cancel all the way.
pub(crate) struct Trim {
    inverse: f32,
    target: f32,
    /// The change in each frame on the way there.
    step: f32,
}

impl Default for Trim {
    fn default() -> Self {
        Self { inverse: 1.0, target: 1.0, step: 0.0 }
    }
}

impl Trim {
    /// Scales these frames, on its way to `gain`. At one it leaves every bit alone.
    pub fn play(
        &mut self,
        gain: f32,
        channels: &mut [&mut [f32]],
        frames: Range<usize>,
        rate_hz: f64,
    ) {
        let target = gain.recip();
        if target != self.target {
            let step = (target - self.inverse).abs() / (GLIDE_SECONDS * rate_hz) as f32;
            (self.target, self.step) = (target, step.max(self.inverse * f32::EPSILON));
        }
        if self.inverse == 1.0 && target == 1.0 {
            return;
        }
        for frame in frames {
            self.inverse = target.max(self.inverse - self.step).min(self.inverse + self.step);
            for channel in channels.iter_mut() {
                channel[frame] /= self.inverse;
            }
        }
    }
}
