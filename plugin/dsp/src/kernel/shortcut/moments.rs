//! Hard's shortcut. A period that stays on one piece of the curve, straight, flat or in the knee, is a
//! polynomial in n. Its shares are then its terms times the moments of the decimator's weights.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use crate::Factor;
use crate::buffer::{Buffer, steps};
use crate::filter::design::{DECIMATOR_TAPS as TAPS, decimator_weights};
use crate::kernel::marks::Marks;
use crate::kernel::{Lines, Shaper};
use crate::shape::{Curve, Knee};
use crate::simd::{lanes, limit, load, splat, store};

/// Each tap's weights summed over a period: alone, and times n, q, n·q and q², with q = n·(N − n).
pub(crate) struct Moments([[f32; 5]; TAPS]);

impl Moments {
    pub fn new(factor: Factor) -> Self {
        let mut sums = [[0.0; 5]; TAPS];
        for n in 0..factor.get() {
            let q = n * (factor.get() - n);
            let powers = [1, n, q, n * q, q * q];
            for (sums, weight) in sums.iter_mut().zip(decimator_weights(factor, n)) {
                *sums = std::array::from_fn(|k| sums[k] + f64::from(weight) * powers[k] as f64);
            }
        }
        Self(sums.map(|sums| sums.map(|sum| sum as f32)))
    }

    /// Writes every period's shares as if it stayed on one piece, and marks those that may not.
    #[inline(always)]
    pub(super) fn shares<S: Simd>(
        &self,
        simd: S,
        latched: Lines,
        len: usize,
        shaper: &Shaper,
        rows: &mut [Buffer; TAPS],
    ) -> Marks {
        match shaper.is_bent {
            true => self.run::<S, true>(simd, latched, len, shaper, rows),
            false => self.run::<S, false>(simd, latched, len, shaper, rows),
        }
    }

    /// A period with no bias and no knee gets the same bits whether `IS_BENT` or not.
    #[simd]
    fn run<S: Simd, const IS_BENT: bool>(
        &self,
        simd: S,
        latched: Lines,
        len: usize,
        shaper: &Shaper,
        rows: &mut [Buffer; TAPS],
    ) -> Marks {
        let (n, mut marks) = (latched.interpolator.factor.get() as f32, Marks::default());
        let (half, zero, one) = (n / 2.0, splat(simd, 0.0), splat(simd, 1.0));
        for at in steps(len, lanes::<S>()) {
            let drive = load(simd, &shaper.drive, at);
            let [mut start, step, bend] = latched.curve(simd, at);
            let (mut bias, mut knee) = (zero, zero);
            if IS_BENT {
                (bias, knee) = (load(simd, &shaper.bias, at), load(simd, &shaper.knee, at));
                start += bias;
            }
            let (start, step, bend) = (start * drive, step * drive, bend * drive);

            // All of the period's outputs lie within `reach` of the middle of its straight line.
            let middle = step.mul_add(half, start).abs();
            let reach = bend.abs().mul_add(half * half, step.abs() * half);
            let (least, most) = (middle - reach, middle + reach);
            let (is_straight, is_flat) = (most.simd_le(one - knee), least.simd_ge(one + knee));
            let mut is_known = is_straight | is_flat;

            let mut level = limit::<S>(start, one + knee);
            let (mut of_n, mut of_q) =
                (is_straight.select(step, zero), is_straight.select(bend, zero));
            let (mut of_nq, mut of_qq) = (zero, zero);
            if IS_BENT {
                let in_knee = least.simd_gt(one - knee) & most.simd_lt(one + knee);
                is_known |= in_knee;
                let (slope, curvature) = Knee::derivatives(simd, level, knee);
                let (slope, curvature) =
                    (in_knee.select(slope, zero), in_knee.select(curvature, zero));
                // The square of the rise from the start, in which n² is N·n − q.
                let (by_step, by_bend) = (curvature * step, curvature * bend);
                of_n += step * by_step.mul_add(n, slope);
                of_q += slope * bend - by_step * step;
                (of_nq, of_qq) = ((by_step + by_step) * bend, by_bend * bend);
                let rest = Knee::apply(simd, limit::<S>(bias * drive, one + knee), knee);
                level = Knee::apply(simd, level, knee) - rest;
            }
            marks.set_vector::<S>(at, !is_known);
            for (row, [m1, mn, mq, mnq, mqq]) in rows.iter_mut().zip(self.0) {
                let mut sum = of_q * mq;
                if IS_BENT {
                    sum = of_nq.mul_add(mnq, of_qq.mul_add(mqq, sum));
                }
                store::<S>(level.mul_add(m1, of_n.mul_add(mn, sum)), row, at);
            }
        }
        marks
    }
}
