//! A vector of periods that yields its outputs, in floating point or in finite words.

use fearless_simd::prelude::*;

use super::latch::FULL_SCALE;
use super::periods::Periods;
use crate::planes::Spot;
use crate::shape::Curve;
use crate::simd::{limit, splat};
use crate::{Circuit, WordLength};

/// How a vector of periods meets the curve.
pub(super) struct Input<S: Simd> {
    pub drive: S::f32s,
    /// Added ahead of the drive.
    pub bias: Option<S::f32s>,
    /// Where the curve turns flat.
    pub bound: S::f32s,
}

pub(super) trait Ramp<S: Simd> {
    /// One clock's outputs in the ramp's own arithmetic.
    type Output: Copy;
    /// Whether an output takes so many steps that even a knee needs a pass of its own.
    const IS_LONG: bool = false;

    fn load(simd: S, periods: &Periods, at: Spot, input: &Input<S>) -> Self;
    /// Clock 0.
    fn first(&self) -> Self::Output;
    /// Clocks `count` and N − `count`, for a count of 1, then 2 and so on.
    fn next_pair(&mut self, count: S::f32s) -> (Self::Output, Self::Output);
    /// Adds a fault.
    fn spoil(&self, output: Self::Output, fault: S::f32s) -> Self::Output;
    /// The curve's input: times the drive, and clamped where the curve turns flat.
    fn driven<C: Curve>(&self, output: Self::Output) -> S::f32s;
}

/// A straight line stays one under a gain, so the drive is applied once a period.
pub(super) struct FloatRamp<S: Simd> {
    start: S::f32s,
    step: S::f32s,
    /// The sum of clocks n and N − n, which is the same for every n.
    sum: S::f32s,
    drive: S::f32s,
    bound: S::f32s,
}

impl<S: Simd> FloatRamp<S> {
    #[inline(always)]
    fn new(periods: &Periods, start: S::f32s, step: S::f32s, input: &Input<S>) -> Self {
        let Input { drive, bias, bound } = *input;
        let start = match bias {
            Some(bias) => (start + bias) * drive,
            None => start * drive,
        };
        let step = step * drive;
        let sum = step.mul_add(periods.interpolator.factor.get() as f32, start + start);
        Self { start, step, sum, drive, bound }
    }
}

impl<S: Simd> Ramp<S> for FloatRamp<S> {
    type Output = S::f32s;

    #[inline(always)]
    fn load(simd: S, periods: &Periods, at: Spot, input: &Input<S>) -> Self {
        let (start, step) = periods.line(simd, at);
        Self::new(periods, start, step, input)
    }

    #[inline(always)]
    fn first(&self) -> S::f32s {
        self.start
    }

    #[inline(always)]
    fn next_pair(&mut self, count: S::f32s) -> (S::f32s, S::f32s) {
        let early = self.step.mul_add(count, self.start);
        (early, self.sum - early)
    }

    #[inline(always)]
    fn spoil(&self, output: S::f32s, fault: S::f32s) -> S::f32s {
        fault.mul_add(self.drive, output)
    }

    #[inline(always)]
    fn driven<C: Curve>(&self, output: S::f32s) -> S::f32s {
        if C::LEVELS_OFF { limit::<S>(output, self.bound) } else { output }
    }
}

/// A straight line with a parabola on it, which two mirrored clocks share.
pub(super) struct CurvedRamp<S: Simd> {
    line: FloatRamp<S>,
    /// Line and parabola at the middle of the period, and the parabola's factor.
    top: S::f32s,
    bend: S::f32s,
    /// How many clocks the last pair lay on either side of that middle.
    distance: S::f32s,
}

impl<S: Simd> Ramp<S> for CurvedRamp<S> {
    type Output = S::f32s;

    #[inline(always)]
    fn load(simd: S, periods: &Periods, at: Spot, input: &Input<S>) -> Self {
        let [start, step, curvature] = periods.curve(simd, at);
        let line = FloatRamp::new(periods, start, step, input);
        let (half, bend) = (
            periods.interpolator.factor.get() as f32 / 2.0,
            curvature * (input.drive * periods.sag()),
        );
        Self {
            top: bend.mul_add(half * half, line.sum * 0.5),
            bend,
            distance: splat(simd, half),
            line,
        }
    }

    #[inline(always)]
    fn first(&self) -> S::f32s {
        self.line.first()
    }

    #[inline(always)]
    fn next_pair(&mut self, _: S::f32s) -> (S::f32s, S::f32s) {
        self.distance -= 1.0;
        let (distance, step) = (self.distance, self.line.step);
        let mean = (-self.bend).mul_add(distance * distance, self.top);
        ((-step).mul_add(distance, mean), step.mul_add(distance, mean))
    }

    #[inline(always)]
    fn spoil(&self, output: S::f32s, fault: S::f32s) -> S::f32s {
        self.line.spoil(output, fault)
    }

    #[inline(always)]
    fn driven<C: Curve>(&self, output: S::f32s) -> S::f32s {
        self.line.driven::<C>(output)
    }
}

/// Real two's complement accumulators, one from each end of the period. `SPREAD` adds the
/// division's remainder, for Fig. 3 and for an exact divider.
pub(super) struct WordRamp<S: Simd, const SPREAD: bool> {
    early: S::i32s,
    late: S::i32s,
    step: S::i32s,
    /// The LSBs of the remainder that each clock adds, and that clocks 0 and N have.
    spread: S::f32s,
    spread_ends: [S::f32s; 2],
    lsb_shift: S::i32s,
    drive: S::f32s,
    /// The bias times the drive, and the least and the greatest input of the curve.
    bias: S::f32s,
    bounds: [S::f32s; 2],
}

/// Makes truncation exact: more than the rounding of a share of the remainder, and less than 1/N.
const NUDGE: f32 = 1.0 / 256.0;

impl<S: Simd, const SPREAD: bool> Ramp<S> for WordRamp<S, SPREAD> {
    type Output = S::i32s;
    const IS_LONG: bool = true;

    #[inline(always)]
    fn load(simd: S, periods: &Periods, at: Spot, input: &Input<S>) -> Self {
        let n = periods.interpolator.factor.get();
        let early: S::i32s = (periods.start.load(simd, at) * FULL_SCALE).to_int();
        let step: S::i32s = (periods.step.load(simd, at) * FULL_SCALE).to_int();
        let remainder = periods.remainder.load(simd, at);
        let bits = periods.interpolator.word.bits().unwrap_or(WordLength::MAX_BITS);
        let spread = remainder * (n as f32).recip();
        let first_spread =
            spread * f32::from(periods.interpolator.circuit == Circuit::Fig5) + NUDGE;
        let Input { drive, bias, bound } = *input;
        // The word's own clip comes first. Behind the drive it runs from −drive to `top`, plus the bias.
        let top = drive * periods.interpolator.word.clip(1.0) as f32;
        let (bias, bounds) = match bias {
            Some(bias) => {
                let bias = bias * drive;
                (bias, [limit::<S>(bias - drive, bound), limit::<S>(bias + top, bound)])
            }
            None => (splat(simd, 0.0), [-drive.min(bound), top.min(bound)]),
        };
        Self {
            early,
            late: early + step * n as i32,
            step,
            spread,
            spread_ends: [first_spread, first_spread + remainder],
            lsb_shift: S::i32s::splat(simd, 31 - bits as i32),
            drive: drive * FULL_SCALE.recip(),
            bias,
            bounds,
        }
    }

    #[inline(always)]
    fn first(&self) -> S::i32s {
        self.early
    }

    #[inline(always)]
    fn next_pair(&mut self, count: S::f32s) -> (S::i32s, S::i32s) {
        self.early += self.step;
        self.late -= self.step;
        if !SPREAD {
            return (self.early, self.late);
        }
        let (share, [first, last]) = (self.spread * count, self.spread_ends);
        (
            self.early + ((first + share).to_int::<S::i32s>() << self.lsb_shift),
            self.late + ((last - share).to_int::<S::i32s>() << self.lsb_shift),
        )
    }

    #[inline(always)]
    fn spoil(&self, output: S::i32s, fault: S::f32s) -> S::i32s {
        output + (fault * FULL_SCALE).to_int::<S::i32s>()
    }

    #[inline(always)]
    fn driven<C: Curve>(&self, output: S::i32s) -> S::f32s {
        let driven = output.to_float::<S::f32s>().mul_add(self.drive, self.bias);
        driven.min(self.bounds[1]).max(self.bounds[0])
    }
}
