//! A circuit's inputs, and the parabola that Clean and Ultra make of them.
//!
//! What a straight line misses has images around f0. The shaper mixes those down into the audio band,
//! which no N can lower. So a parabola is added to the circuit's outputs on their way to the shaper:
//!
//! ```text
//! −n·(N − n)/(4·N²) · (X[i−1] − X[i] − X[i+1] + X[i+2])
//! ```
//!
//! It is no part of the patent. It is made of the inputs alone and the circuit never sees it, so
//! faults meet the same fate.

use std::ops::Range;

use fearless_simd::prelude::*;

use crate::Mode;
use crate::buffer::steps;
use crate::planes::{Planes, Row, Spot};
use crate::simd::{lanes, load, store};

/// The most periods in a frame.
pub(crate) const MAX_RATIO: usize = Mode::Ultra.ratio();
/// The inputs that one period depends on: `X[i−1]` to `X[i+2]`.
pub(super) const SPAN: usize = 4;

/// The inputs that a chunk leaves for the next one's first periods.
#[derive(Clone, Copy, Default)]
pub(crate) struct LastInputs([f32; SPAN - 1]);

/// The inputs of a chunk. The first rows repeat the last ones a frame later, so that every period
/// finds its own in the [`SPAN`] of rows from its plane on.
#[derive(Default)]
pub(crate) struct Inputs {
    pub(super) rows: Planes<{ MAX_RATIO + SPAN - 1 }>,
    /// The periods in a frame, as a power of two.
    doublings: u32,
    /// Whether the shaper gets the parabola. That is at Full only.
    pub is_curved: bool,
}

impl Inputs {
    /// Starts a chunk with `RATIO` periods to a frame, and returns the rows for their inputs. The
    /// parabola looks ahead, so curved periods must get theirs a period early.
    #[inline(always)]
    pub fn start<const RATIO: usize>(&mut self, is_curved: bool) -> &mut [Row; RATIO] {
        const { assert!(RATIO.is_power_of_two() && RATIO <= MAX_RATIO) };
        (self.doublings, self.is_curved) = (RATIO.ilog2(), is_curved);
        let first = self.repeated().end;
        &mut self.rows[first..].as_chunks_mut().0[0]
    }

    /// The rows that repeat others.
    #[inline(always)]
    fn repeated(&self) -> Range<usize> {
        if self.is_curved { 0..SPAN - 1 } else { 1..2 }
    }

    /// Joins so many `frames` to their past, and keeps the past of the frame after the `finished` ones.
    #[inline(always)]
    pub fn join<S: Simd>(
        &mut self,
        simd: S,
        past: &mut LastInputs,
        frames: usize,
        finished: usize,
    ) {
        let ratio = self.ratio();
        for row in self.repeated() {
            let mut last = past.0[row];
            for at in steps(frames, lanes::<S>()) {
                // A load from a frame earlier would have to wait for the two stores that it straddles.
                let source = &self.rows[row + ratio];
                let later = load(simd, source, at).shift_elements_right::<1>(last);
                last = source[at + lanes::<S>() - 1];
                store::<S>(later, &mut self.rows[row], at);
            }
            if finished > 0 {
                past.0[row] = self.rows[row + ratio][finished - 1];
            }
        }
    }

    /// The periods in a frame.
    #[inline(always)]
    pub fn ratio(&self) -> usize {
        MAX_RATIO.min(1 << (self.doublings % 4))
    }

    /// Where a period lies that is counted from the start of the chunk.
    #[inline(always)]
    pub fn spot(&self, period: usize) -> Spot {
        Spot { plane: period & (self.ratio() - 1), frame: period >> self.doublings }
    }

    /// `X[i]` and `X[i+1]` of one period.
    #[inline(always)]
    pub fn ends(&self, at: Spot) -> (f32, f32) {
        (self.rows[at.plane + 1][at.frame], self.rows[at.plane + 2][at.frame])
    }

    /// `X[i]` and `X[i+1]` of a vector of periods.
    #[inline(always)]
    pub fn load_ends<S: Simd>(&self, simd: S, at: Spot) -> (S::f32s, S::f32s) {
        let rows = &self.rows[at.plane..][..SPAN];
        (load(simd, &rows[1], at.frame), load(simd, &rows[2], at.frame))
    }

    /// `X[i−1] − X[i] − X[i+1] + X[i+2]` of a vector of curved periods.
    #[inline(always)]
    pub fn load_curvature<S: Simd>(&self, simd: S, at: Spot) -> S::f32s {
        let (rows, (last, next)) = (&self.rows[at.plane..][..SPAN], self.load_ends(simd, at));
        (load(simd, &rows[0], at.frame) - last) + (load(simd, &rows[3], at.frame) - next)
    }
}
