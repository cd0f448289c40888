//! The lowest gain of the last so many frames.

/// Gains are compared by their bits, which for positive floats sort like their values.
const UNITY: u32 = 1f32.to_bits();

/// Van Herk's method, whose cost does not depend on the window or the signal. Time is cut into
/// pieces as long as the window, so a window is the end of one piece and the start of the next.
pub(super) struct Hold {
    /// Before `at`, the gains of this piece. From there on, the lowest from each frame to the end
    /// of the last piece, and then a gain of one.
    slots: Vec<u32>,
    at: usize,
    /// The lowest gain in this piece so far.
    lowest: u32,
}

impl Hold {
    pub fn new(window: usize) -> Self {
        Self {
            slots: vec![UNITY; window.max(1) + 1],
            at: 0,
            lowest: UNITY,
        }
    }

    pub fn reset(&mut self) {
        self.slots.fill(UNITY);
        (self.at, self.lowest) = (0, UNITY);
    }

    #[inline(always)]
    pub fn process(&mut self, mut gains: &mut [f32]) {
        let window = self.slots.len() - 1;
        while !gains.is_empty() {
            let run;
            (run, gains) = gains.split_at_mut(gains.len().min(window - self.at));
            let (slots, mut lowest) = (&mut self.slots[self.at..][..run.len() + 1], self.lowest);
            for (at, gain) in run.iter_mut().enumerate() {
                slots[at] = gain.to_bits();
                lowest = lowest.min(slots[at]);
                *gain = f32::from_bits(lowest.min(slots[at + 1]));
            }
            (self.at, self.lowest) = (self.at + run.len(), lowest);
            if self.at == window {
                lowest = UNITY;
                for slot in self.slots.iter_mut().rev() {
                    lowest = lowest.min(*slot);
                    *slot = lowest;
                }
                (self.at, self.lowest) = (0, UNITY);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_minimum_of_the_window() {
        let rng = &mut fastrand::Rng::with_seed(2);
        for window in [1, 2, 7, 64, 240] {
            let gains: Vec<f32> = (0..1000).map(|_| rng.f32()).collect();
            let (mut held, mut hold) = (gains.clone(), Hold::new(window));
            held.chunks_mut(37).for_each(|block| hold.process(block));
            for (at, &held) in held.iter().enumerate() {
                let recent = gains[..=at].iter().rev().take(window);
                assert_eq!(held, recent.fold(1.0, |lowest, &gain| gain.min(lowest)));
            }
        }
    }
}
