//! A straight line to a new value.

/// How long a gain or the clock takes to follow its parameter.
pub(super) fn frames(rate_hz: f64) -> usize {
    (0.02 * rate_hz) as usize
}

/// Values are counted back from the target, so it is reached exactly and in blocks of any size.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Glide {
    pub target: f32,
    step: f32,
    pub frames_left: usize,
}

impl Glide {
    /// Sets out for `target`, unless already on the way. With no frames, it is there at once.
    pub fn aim(&mut self, target: f32, frames: usize) {
        if target != self.target || frames < self.frames_left {
            self.restart(target, frames);
        }
    }

    /// Sets out for `target` from where it is now.
    pub fn restart(&mut self, target: f32, frames: usize) {
        let step = (target - self.value()) / frames.max(1) as f32;
        *self = Self {
            target,
            step,
            frames_left: frames,
        };
    }

    pub fn is_moving(&self) -> bool {
        self.frames_left > 0
    }

    fn value(&self) -> f32 {
        self.target - self.step * self.frames_left as f32
    }

    /// The next frame's value.
    pub fn next(&mut self) -> f32 {
        self.frames_left = self.frames_left.saturating_sub(1);
        self.value()
    }
}
