//! IIR half-bands in the manner of HIIR: both channels and both all-pass branches share one vector.
//!
//! A vector holds left and right of one branch, then left and right of the other. At the higher rate
//! that is two stereo samples in time order.

use fearless_simd::{f32x4, f64x2, mask32x4, prelude::*};
use halfband::iir::design::coefs_transition;

/// A half-band with so many `SECTIONS` in its first branch. Each is y[n] = c·(x[n] − y[n−1]) + x[n−1].
#[derive(Clone, Copy)]
struct Halfband<S: Simd, const SECTIONS: usize, const COEFFICIENTS: usize> {
    coefficients: [f32x4<S>; SECTIONS],
    last_input: f32x4<S>,
    last_outputs: [f32x4<S>; SECTIONS],
}

impl<S: Simd, const SECTIONS: usize, const COEFFICIENTS: usize>
    Halfband<S, SECTIONS, COEFFICIENTS>
{
    /// The first stage passes 20 kHz at 44.1 kHz, and each later one has half the rest to spare.
    fn new(simd: S, stage: usize) -> Self {
        let transition = (0..stage).fold(0.0465, |transition, _| (transition + 0.5) / 2.0);
        let mut all = coefs_transition(COEFFICIENTS, transition);
        all.resize(2 * SECTIONS, 0.0);
        let section = |k: usize| f32x4::simd_from(simd, [0, 0, 1, 1].map(|i| all[2 * k + i]));
        let zero = f32x4::splat(simd, 0.0);
        Self {
            coefficients: std::array::from_fn(section),
            last_input: zero,
            last_outputs: [zero; _],
        }
    }

    #[inline(always)]
    fn tick(&mut self, mut x: f32x4<S>) -> f32x4<S> {
        let mut last_x = std::mem::replace(&mut self.last_input, x);
        for (k, (&c, last_y)) in self.coefficients.iter().zip(&mut self.last_outputs).enumerate() {
            let y = (-c).mul_add(*last_y, c.mul_add(x, last_x));
            last_x = std::mem::replace(last_y, y);
            // With an odd count of coefficients, the second branch is a section short.
            x = match 2 * k + 1 == COEFFICIENTS {
                true => mask32x4::simd_from(x.simd, [-1, -1, 0, 0]).select(y, x),
                false => y,
            };
        }
        x
    }

    /// Makes four stereo samples out of two.
    #[inline(always)]
    fn double(&mut self, pair: f32x4<S>) -> [f32x4<S>; 2] {
        let (first, second) = halves(pair, pair);
        [self.tick(first), self.tick(second)]
    }

    /// Makes two stereo samples out of four, with a gain of two. Here the later of each two samples
    /// comes first in its vector, since the first branch takes that one.
    #[inline(always)]
    fn halve(&mut self, [early, late]: [f32x4<S>; 2]) -> f32x4<S> {
        let (early, late) = (self.tick(early), self.tick(late));
        let (first, second) = halves(late, early);
        first + second
    }
}

/// The first halves of two vectors, and their second halves.
#[inline(always)]
fn halves<S: Simd>(a: f32x4<S>, b: f32x4<S>) -> (f32x4<S>, f32x4<S>) {
    let (a, b): (f64x2<S>, f64x2<S>) = (a.bitcast(), b.bitcast());
    (a.zip_low(b).bitcast(), a.zip_high(b).bitcast())
}

/// Up to four half-bands, for one direction.
#[derive(Clone, Copy)]
pub struct Cascade<S: Simd>(
    Halfband<S, 4, 8>,
    Halfband<S, 2, 4>,
    Halfband<S, 2, 3>,
    Halfband<S, 1, 2>,
);

impl<S: Simd> Cascade<S> {
    pub fn new(simd: S) -> Self {
        Self(
            Halfband::new(simd, 0),
            Halfband::new(simd, 1),
            Halfband::new(simd, 2),
            Halfband::new(simd, 3),
        )
    }

    /// Fills `high` with the two channels interleaved, at `RATIO` times their rate.
    #[inline(always)]
    pub fn raise<const RATIO: usize>(&mut self, simd: S, channels: [&[f32]; 2], high: &mut [f32]) {
        // A copy stays in registers.
        let mut stages = *self;
        let frames = channels[0].iter().zip(channels[1]);
        for ((&left, &right), high) in frames.zip(high.chunks_exact_mut(2 * RATIO)) {
            let mut pairs = [stages.0.tick(f32x4::simd_from(simd, [left, right, left, right])); 8];
            macro_rules! double {
                ($stage:tt, $count:literal) => {
                    if RATIO > 2 * $count {
                        let slower = pairs;
                        for k in 0..$count {
                            [pairs[2 * k], pairs[2 * k + 1]] = stages.$stage.double(slower[k]);
                        }
                    }
                };
            }
            double!(1, 1);
            double!(2, 2);
            double!(3, 4);
            for (pair, high) in pairs.iter().zip(high.chunks_exact_mut(4)) {
                pair.store_slice(high);
            }
        }
        *self = stages;
    }

    /// The way back from [`Self::raise`].
    #[inline(always)]
    pub fn lower<const RATIO: usize>(&mut self, simd: S, high: &[f32], channels: [&mut [f32]; 2]) {
        let (mut stages, [lefts, rights]) = (*self, channels);
        for ((left, right), high) in lefts.iter_mut().zip(rights).zip(high.chunks_exact(2 * RATIO))
        {
            let mut pairs = [f32x4::splat(simd, 0.0); 8];
            for (pair, high) in pairs.iter_mut().zip(high.chunks_exact(4)) {
                let in_order = f32x4::from_slice(simd, high);
                *pair = in_order.slide::<2>(in_order);
            }
            macro_rules! halve {
                ($stage:tt, $count:literal) => {
                    if RATIO > 2 * $count {
                        for k in 0..$count {
                            pairs[k] = stages.$stage.halve([pairs[2 * k], pairs[2 * k + 1]]);
                        }
                    }
                };
            }
            halve!(3, 4);
            halve!(2, 2);
            halve!(1, 1);
            let branches = stages.0.tick(pairs[0]);
            let frame = (branches + branches.slide::<2>(branches)) * (1.0 / RATIO as f32);
            (*left, *right) = (frame[0], frame[1]);
        }
        *self = stages;
    }
}
