//! The lowest gain of the last so many frames.

use fearless_simd::{f32x4, prelude::*};
use fearless_simd_macros::simd;

/// A running minimum has to move values between lanes, which is cheap only among so many.
const LANES: usize = 4;

/// Van Herk's method, whose cost does not depend on the window or the signal. Time is cut into
/// pieces as long as the window, so a window is the end of one piece and the start of the next.
pub(super) struct Hold {
    /// Before `at`, the gains of this piece. From there on, the lowest from each frame to the end
    /// of the last piece, and then gains of one up to a whole vector.
    slots: Vec<f32>,
    window: usize,
    at: usize,
    /// The lowest gain in this piece so far.
    lowest: f32,
}

impl Hold {
    pub fn new(window: usize) -> Self {
        let window = window.max(1);
        Self { slots: vec![1.0; (window + 1).next_multiple_of(LANES)], window, at: 0, lowest: 1.0 }
    }

    pub fn reset(&mut self) {
        self.slots.fill(1.0);
        (self.at, self.lowest) = (0, 1.0);
    }

    #[simd]
    pub fn process<S: Simd>(&mut self, simd: S, mut gains: &mut [f32]) {
        while !gains.is_empty() {
            let run;
            (run, gains) = gains.split_at_mut(gains.len().min(self.window - self.at));
            self.extend_piece(simd, run);
            if self.at == self.window {
                self.end_piece(simd);
            }
        }
    }

    #[inline(always)]
    fn extend_piece<S: Simd>(&mut self, simd: S, gains: &mut [f32]) {
        let mut slots = &mut self.slots[self.at..];
        self.at += gains.len();
        let (vectors, rest) = gains.as_chunks_mut::<LANES>();
        let mut lowest = f32x4::splat(simd, self.lowest);
        for gains in vectors {
            let older = f32x4::from_slice(simd, &slots[1..=LANES]);
            let mut running = whole(simd, gains);
            running.store_slice(&mut slots[..LANES]);
            running = or_lower(simd, running, [0, 0, 2, 2]);
            running = or_lower(simd, running, [0, 1, 1, 1]);
            running.min(older).min(lowest).store_slice(gains);
            lowest = lowest.min(running[LANES - 1]);
            slots = &mut slots[LANES..];
        }
        self.lowest = lowest[0];
        for (at, gain) in rest.iter_mut().enumerate() {
            slots[at] = *gain;
            self.lowest = lower(self.lowest, *gain);
            *gain = lower(self.lowest, slots[at + 1]);
        }
    }

    #[inline(always)]
    fn end_piece<S: Simd>(&mut self, simd: S) {
        let mut lowest = f32x4::splat(simd, 1.0);
        for slots in self.slots.as_chunks_mut::<LANES>().0.iter_mut().rev() {
            let mut running = whole(simd, slots);
            running = or_lower(simd, running, [1, 1, 3, 3]);
            running = or_lower(simd, running, [2, 2, 2, 3]);
            running.min(lowest).store_slice(slots);
            lowest = lowest.min(running[0]);
        }
        (self.at, self.lowest) = (0, 1.0);
    }
}

/// No gain is above one. Saying so keeps the compiler from loading the lanes one by one.
#[inline(always)]
fn whole<S: Simd>(simd: S, gains: &[f32; LANES]) -> f32x4<S> {
    f32x4::from_slice(simd, gains).min(1.0)
}

/// Each lane, or the one that `others` names for it if that is lower.
#[inline(always)]
fn or_lower<S: Simd>(simd: S, x: f32x4<S>, [a, b, c, d]: [usize; LANES]) -> f32x4<S> {
    x.min(f32x4::simd_from(simd, [x[a], x[b], x[c], x[d]]))
}

/// One instruction, where `f32::min` takes several to mind a NaN.
#[inline(always)]
pub(super) fn lower(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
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
            for block in held.chunks_mut(37) {
                fearless_simd::dispatch!(crate::InstructionSet::best().level, simd => hold.process(simd, block));
            }
            for (at, &held) in held.iter().enumerate() {
                let recent = gains[..=at].iter().rev().take(window);
                assert_eq!(held, recent.fold(1.0, |lowest, &gain| gain.min(lowest)));
            }
        }
    }
}
