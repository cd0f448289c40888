//! The last line of defence for ears and speakers.

use std::ops::Range;

use fearless_simd::prelude::*;

use crate::buffer::{CHUNK, QUIETEST, steps};
use crate::engine::input::Dry;
use crate::settings::TAIL_SECONDS;
use crate::shape::gain;
use crate::simd::{COUNTS, lanes, limit, load, only, splat, store};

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

    /// Stays lifted for as long as another is.
    pub fn adopt(&mut self, from: &Self) {
        self.lifted_frames = from.lifted_frames;
    }

    pub fn follow_output(&mut self, output_db: f32) {
        self.bound = BOUND * gain(output_db).max(1.0);
    }

    /// Writes each vector that `mix` returns for a place in the chunk to `output`. It also writes zero
    /// in place of any sample that is too small to be audio, or not a number.
    #[inline(always)]
    pub fn process<S: Simd>(
        &mut self,
        simd: S,
        input: &Dry,
        output: &mut [f32],
        mix: impl Fn(usize) -> S::f32s,
    ) {
        let (len, width) = (output.len().min(CHUNK), lanes::<S>());
        let clamped = self.clamped_frames(&input.line.delayed(0)[..len], input.peak);
        let (start, end) = (clamped.start as f32, clamped.end as f32);
        let bound = splat(simd, self.bound);
        for at in steps(len, width) {
            let (frames, sum) = (load(simd, &COUNTS, at), mix(at));
            #[cfg(test)]
            for sample in sum.as_slice().iter().take(len - at) {
                self.peak = std::cmp::max_by(self.peak, sample.abs(), f32::total_cmp);
            }
            let is_down = frames.simd_ge(start) & frames.simd_lt(end);
            let safe = limit::<S>(sum, is_down.select(bound, splat(simd, f32::INFINITY)));
            let safe = only(sum.abs().simd_ge(QUIETEST), safe);
            match at + width <= len {
                true => store::<S>(safe, output, at),
                false => output[at..len].copy_from_slice(&safe.as_slice()[..len - at]),
            }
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
