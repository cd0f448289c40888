//! What [`fill`](super::fill) reads: each period's start and step.

use std::ops::Deref;

use fearless_simd::prelude::*;

use super::periods::Periods;
use crate::Circuit;
use crate::buffer::Buffer;
use crate::simd::load;

/// A block of periods, which it dereferences to.
#[derive(Clone, Copy)]
pub(crate) struct Lines<'a> {
    periods: &'a Periods,
    /// Present if the starts and steps were never stored, because they are just eq. 1 of these.
    inputs: Option<&'a Buffer>,
}

impl Deref for Lines<'_> {
    type Target = Periods;

    #[inline(always)]
    fn deref(&self) -> &Periods {
        self.periods
    }
}

impl<'a> Lines<'a> {
    pub fn stored(periods: &'a Periods) -> Self {
        Self { periods, inputs: None }
    }

    /// The lines of a block that the latch has [skipped](super::Latch::skip).
    pub fn between(inputs: &'a Buffer, periods: &'a Periods) -> Self {
        Self { periods, inputs: Some(inputs) }
    }

    /// The start and step of one period.
    #[inline(always)]
    pub fn one(&self, index: usize) -> (f32, f32) {
        match self.inputs {
            Some(inputs) => {
                let last = inputs.reach(1)[index];
                (last, (inputs[index] - last) * self.nth())
            }
            None => (self.start[index], self.step[index]),
        }
    }

    /// The start and step of the vector of periods at `at`.
    #[inline(always)]
    pub fn line<S: Simd>(&self, simd: S, at: usize) -> (S::f32s, S::f32s) {
        match self.inputs {
            Some(inputs) => {
                let last = load(simd, inputs.reach(1), at);
                (last, (load(simd, inputs, at) - last) * self.nth())
            }
            None => (load(simd, &self.start, at), load(simd, &self.step, at)),
        }
    }

    #[inline(always)]
    fn nth(&self) -> f32 {
        1.0 / self.interpolator.factor.get() as f32
    }

    /// The start, step and bend of the vector of curved periods at `at`.
    #[inline(always)]
    pub fn curve<S: Simd>(&self, simd: S, at: usize) -> [S::f32s; 3] {
        let (start, step) = self.line(simd, at);
        let bend = load(simd, &self.bend, at);
        if self.interpolator.circuit != Circuit::Fig5 {
            return [start, step, bend];
        }
        // Fig. 5 is a clock early, and (n + 1)·(N − n − 1) is n·(N − n) plus a straight line.
        let start = bend.mul_add((self.interpolator.factor.get() - 1) as f32, start);
        [start, bend.mul_add(-2.0, step), bend]
    }
}
