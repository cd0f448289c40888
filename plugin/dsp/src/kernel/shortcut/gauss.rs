//! The shortcut for Soft and Fold: Gauss's rule for a sum over N equal points.
//!
//! Six points between the clocks give the exact sum of any polynomial up to degree 11. The decimator's
//! weights take three of those degrees, and a short stretch of a smooth curve fits the other eight.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::Chunk;
use crate::Factor;
use crate::buffer::{CHUNK, steps};
use crate::filter::design::DECIMATOR_TAPS as TAPS;
use crate::filter::spline::cubic;
use crate::kernel::marks::Marks;
use crate::kernel::shares::{Shares, Window};
use crate::planes::Spot;
use crate::shape::{Curve, Sine, Tanh};
use crate::simd::{lanes, limit, load, splat};

const POINTS: usize = 6;
/// The points for an endless N, on ±1, from which Newton's method sets out.
const LEGENDRE: [f64; POINTS] = [-0.93, -0.66, -0.24, 0.24, 0.66, 0.93];
/// Soft's fit ends in a slight corner, over which a period may have only this reach.
const CORNER_REACH: f32 = 0.1;

/// A curve for which the rule holds.
pub(super) trait Smooth: Curve {
    /// How far a period may reach from its middle, in the curve's input, to stay within 3e-7. Its
    /// parabola counts twice.
    const REACH: f32;
}

impl Smooth for Tanh {
    const REACH: f32 = 0.9;
}

impl Smooth for Sine {
    const REACH: f32 = 1.5;
}

/// Where a point lies, and its share in each of the decimator's outputs.
#[derive(Clone, Copy)]
struct Point {
    n: f32,
    /// n·(N − n), which the parabola is a multiple of.
    q: f32,
    weights: [f32; TAPS],
}

pub(crate) struct GaussRule([Point; POINTS]);

impl GaussRule {
    /// N must be greater than the number of points.
    pub fn new(factor: Factor) -> Self {
        let count = factor.get() as f64;
        Self(LEGENDRE.map(|guess| {
            let mut x = guess * (count * count - 7.0).sqrt() / 2.0;
            for _ in 0..6 {
                let (value, slope, _) = gram_polynomial(count, x);
                x -= value / slope;
            }
            let (n, (.., squares)) = (x + (count - 1.0) / 2.0, gram_polynomial(count, x));
            Point {
                n: n as f32,
                q: (n * (count - n)) as f32,
                weights: cubic(n / count).map(|weight| (weight / squares) as f32),
            }
        }))
    }

    /// Writes the shares of the periods that are not too steep for the rule, and marks the others.
    #[simd]
    pub(super) fn shares<S: Simd, C: Smooth>(
        &self,
        simd: S,
        (latched, frames, shaper): Chunk,
        shares: &mut Shares,
        marks: &mut Marks,
    ) {
        let (half, ratio) =
            (latched.interpolator.factor.get() as f32 / 2.0, latched.inputs.ratio());
        let (zero, bound) = (splat(simd, 0.0), splat(simd, shaper.shape.flat_from() * C::SCALE));
        for frame in steps(frames.min(CHUNK), lanes::<S>()) {
            let (drive, (bias, _)) =
                (load(simd, &shaper.drive, frame) * C::SCALE, shaper.bend(simd, frame));
            // The curve's value at the bias comes from the same arithmetic, so silence cancels exactly.
            let rest = if shaper.is_bent { shape::<S, C>(simd, bias * drive, bound) } else { zero };
            let mut window = Window::<S, TAPS>::new(simd);
            for plane in 0..ratio {
                let at = Spot { plane, frame };
                let [start, step, curvature] = latched.curve(simd, at);
                let (start, step, bend) =
                    ((start + bias) * drive, step * drive, curvature * (drive * latched.sag()));

                let reach = bend.abs().mul_add(2.0 * half * half, step.abs() * half);
                let mut holds = reach.simd_le(C::REACH * C::SCALE);
                if C::LEVELS_OFF {
                    let past = step.mul_add(half, start).abs() - bound;
                    let is_smooth = past.simd_lt(-reach) | reach.simd_le(CORNER_REACH * C::SCALE);
                    holds = (holds & is_smooth) | past.simd_ge(reach);
                }
                let holds = marks.unless(simd, at, holds, !latched.faults.is_empty());
                let mut period = [zero; TAPS];
                if holds.any_true() {
                    let mut shaped = [zero; POINTS];
                    for (shaped, point) in shaped.iter_mut().zip(&self.0) {
                        let x = bend.mul_add(point.q, step.mul_add(point.n, start));
                        *shaped = shape::<S, C>(simd, x, bound) - rest;
                    }
                    for (tap, share) in period.iter_mut().enumerate() {
                        let mut sum = shaped[0] * self.0[0].weights[tap];
                        for (shaped, point) in shaped.iter().zip(&self.0).skip(1) {
                            sum = shaped.mul_add(point.weights[tap], sum);
                        }
                        *share = holds.select(sum, zero);
                    }
                }
                window.add(period, shares, at);
            }
            window.finish(shares, Spot { plane: ratio, frame });
        }
    }
}

#[inline(always)]
fn shape<S: Simd, C: Curve>(simd: S, x: S::f32s, bound: S::f32s) -> S::f32s {
    let x = if C::LEVELS_OFF { limit::<S>(x, bound) } else { x };
    C::apply(simd, C::prepare(simd, x), splat(simd, 0.0))
}

/// The polynomial of degree [`POINTS`] that is orthogonal on `count` points a clock apart, at `x`
/// from their middle. Its roots are the rule's points. Returns its value, its slope, and the sum of
/// the squares of all lower ones, which at a root is one over the point's weight.
fn gram_polynomial(count: f64, x: f64) -> (f64, f64, f64) {
    let (mut values, mut slopes) = ([0.0, 1.0], [0.0, 0.0]);
    let (mut squares, mut last) = (0.0, 0.0);
    for degree in 1..=POINTS {
        let k = (degree * degree) as f64;
        let next = (k * (count * count - k) / (16.0 * k - 4.0)).sqrt();
        squares += values[1] * values[1];
        slopes = [slopes[1], (values[1] + x * slopes[1] - last * slopes[0]) / next];
        values = [values[1], (x * values[1] - last * values[0]) / next];
        last = next;
    }
    (values[1], slopes[1], squares)
}
