//! The shortcut for Soft and Fold: Gauss's rule for a sum over N equal points.
//!
//! Six points between the clocks give the exact sum of any polynomial up to degree 11. The decimator's
//! weights take three of those degrees, and a short stretch of a smooth curve fits the other eight.

use std::hint::black_box;

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::Factor;
use crate::buffer::{CHUNK, steps};
use crate::filter::design::DECIMATOR_TAPS as TAPS;
use crate::filter::spline::cubic;
use crate::kernel::inputs::MAX_RATIO;
use crate::kernel::marks::Marks;
use crate::kernel::shares::{Shares, Window};
use crate::kernel::{Periods, Shaper};
use crate::planes::Spot;
use crate::shape::{Curve, Sine, Tanh};
use crate::simd::{lanes, limit, load, only, splat};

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
        latched: &Periods,
        frames: usize,
        shaper: &Shaper,
        shares: &mut Shares,
        marks: &mut Marks,
    ) {
        let (half, ratio) =
            (latched.interpolator.factor.get() as f32 / 2.0, latched.inputs.ratio());
        let (zero, bound) = (splat(simd, 0.0), splat(simd, shaper.shape.flat_from() * C::SCALE));
        let (mut points, mut holds) =
            ([[zero; POINTS]; MAX_RATIO], [zero.simd_eq(zero); MAX_RATIO]);
        for frame in steps(frames.min(CHUNK), lanes::<S>()) {
            let (drive, (bias, _)) =
                (load(simd, &shaper.drive, frame) * C::SCALE, shaper.bend(simd, frame));
            // The curve's value at the bias comes from the same arithmetic, so silence cancels exactly.
            let resting = prepare::<S, C>(simd, bias * drive, bound);
            let rest = if shaper.is_bent { C::apply(simd, resting, zero) } else { zero };
            for (plane, (points, holds)) in
                points.iter_mut().zip(&mut holds).enumerate().take(ratio)
            {
                let at = Spot { plane, frame };
                let [start, step, curvature] = latched.curve(simd, at);
                let (start, step, bend) =
                    ((start + bias) * drive, step * drive, curvature * (drive * latched.sag()));

                let reach = bend.abs().mul_add(2.0 * half * half, step.abs() * half);
                let mut fits = reach.simd_le(C::REACH * C::SCALE);
                if C::LEVELS_OFF {
                    let past = step.mul_add(half, start).abs() - bound;
                    let is_smooth = past.simd_lt(-reach) | reach.simd_le(CORNER_REACH * C::SCALE);
                    fits = (fits & is_smooth) | past.simd_ge(reach);
                }
                *holds = marks.unless(simd, at, fits, !latched.faults.is_empty());
                for (x, point) in points.iter_mut().zip(&self.0) {
                    let driven = bend.mul_add(point.q, step.mul_add(point.n, start));
                    *x = prepare::<S, C>(simd, driven, bound);
                }
            }
            // Three short chains keep the processor's scheduler fed, where one long one clogs it.
            for points in &mut black_box(&mut points)[..ratio] {
                for x in points {
                    *x = C::apply(simd, *x, zero) - rest;
                }
            }
            let mut window = Window::<S, TAPS>::new(simd);
            for (plane, (shaped, holds)) in
                black_box(&points).iter().zip(&holds).enumerate().take(ratio)
            {
                let mut period = [zero; TAPS];
                for (tap, share) in period.iter_mut().enumerate() {
                    let mut sum = shaped[0] * self.0[0].weights[tap];
                    for (shaped, point) in shaped[1..].iter().zip(&self.0[1..]) {
                        sum = shaped.mul_add(point.weights[tap], sum);
                    }
                    *share = only(*holds, sum);
                }
                window.add(period, shares, Spot { plane, frame });
            }
            window.finish(shares, Spot { plane: ratio, frame });
        }
    }
}

#[inline(always)]
fn prepare<S: Simd, C: Curve>(simd: S, x: S::f32s, bound: S::f32s) -> S::f32s {
    C::prepare(simd, if C::LEVELS_OFF { limit::<S>(x, bound) } else { x })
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
