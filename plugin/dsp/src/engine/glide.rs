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
    /// The frames in which it moves. Any others that are left come first, as a wait.
    length: usize,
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
        self.restart_after(0, target, frames);
    }

    /// Stays where it is for `wait` frames, and then sets out.
    pub fn restart_after(&mut self, wait: usize, target: f32, frames: usize) {
        let step = (target - self.value()) / frames.max(1) as f32;
        *self = Self { target, step, frames_left: wait + frames, length: frames };
    }

    pub fn is_moving(&self) -> bool {
        self.frames_left > 0
    }

    /// Whether it is at zero and stays there.
    pub fn is_off(&self) -> bool {
        self.target == 0.0 && !self.is_moving()
    }

    pub fn value(&self) -> f32 {
        self.ahead(0)
    }

    /// Its value so many frames from now.
    pub fn ahead(&self, frames: usize) -> f32 {
        self.target - self.step * self.frames_left.saturating_sub(frames).min(self.length) as f32
    }

    /// Moves on by as many frames as there are `values`, and writes each one's.
    #[inline(always)]
    pub fn fill(&mut self, values: &mut [f32]) {
        let (moving, resting) = values.split_at_mut(self.frames_left.min(values.len()));
        moving.fill_with(|| self.next());
        resting.fill(self.target);
    }

    /// The next frame's value.
    pub fn next(&mut self) -> f32 {
        self.frames_left = self.frames_left.saturating_sub(1);
        self.value()
    }
}
