//! Hard's shortcut. A period that stays on one piece of the curve, straight, flat or in the knee, is a
//! polynomial in n. Its shares are then its terms times the moments of the decimator's weights.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::Chunk;
use crate::Factor;
use crate::buffer::{CHUNK, steps};
use crate::filter::design::{DECIMATOR_TAPS as TAPS, decimator_weights};
use crate::kernel::marks::Marks;
use crate::kernel::shares::{Shares, Window};
use crate::kernel::{Periods, Shaper};
use crate::planes::Spot;
use crate::shape::{Curve, Knee};
use crate::simd::{lanes, limit, load, only, splat};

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

    /// Writes the shares of the periods that stay on one piece, and marks the others.
    #[simd]
    pub(super) fn shares<S: Simd>(
        &self,
        simd: S,
        latched: &Periods,
        frames: usize,
        shaper: &Shaper,
        shares: &mut Shares,
        marks: &mut Marks,
    ) {
        let chunk = (latched, frames, shaper);
        // The usual loop has no trace of bends, stored lines or faults.
        match (shaper.is_bent, latched.is_stored) {
            (true, _) => self.run::<S, true, true>(simd, chunk, shares, marks),
            (false, true) => self.run::<S, false, true>(simd, chunk, shares, marks),
            (false, false) => self.run::<S, false, false>(simd, chunk, shares, marks),
        }
    }

    /// A period with no bias and no knee gets the same bits whether `IS_BENT` or not.
    #[inline(always)]
    fn run<S: Simd, const IS_BENT: bool, const MAY_HAVE_FAULTS: bool>(
        &self,
        simd: S,
        (latched, frames, shaper): Chunk,
        shares: &mut Shares,
        marks: &mut Marks,
    ) {
        let (n, ratio) = (latched.interpolator.factor.get() as f32, latched.inputs.ratio());
        let (half, zero, one) = (n / 2.0, splat(simd, 0.0), splat(simd, 1.0));
        let has_faults = MAY_HAVE_FAULTS && !latched.faults.is_empty();
        for frame in steps(frames.min(CHUNK), lanes::<S>()) {
            let drive = load(simd, &shaper.drive, frame);
            let (mut bias, mut knee, mut rest) = (zero, zero, zero);
            if IS_BENT {
                (bias, knee) = (load(simd, &shaper.bias, frame), load(simd, &shaper.knee, frame));
                rest = Knee::apply(simd, limit::<S>(bias * drive, one + knee), knee);
            }
            // Where the knee starts and ends ahead of the drive, so that no test has to wait for that.
            let per_drive = one / drive;
            let (low, high) = ((one - knee) * per_drive, (one + knee) * per_drive);
            let mut window = Window::<S, TAPS>::new(simd);
            for plane in 0..ratio {
                let at = Spot { plane, frame };
                let [mut start, step, curvature] = latched.curve(simd, at);
                if IS_BENT {
                    start += bias;
                }

                // All of the period's outputs lie within `reach` of the middle of its straight line.
                let middle = step.mul_add(half, start).abs();
                let reach = curvature.abs().mul_add(1.0 / 16.0, step.abs() * half);
                let (below, above) = (low - middle, middle - high);
                let is_straight = below.simd_ge(reach);
                let in_knee = (-below).simd_gt(reach) & (-above).simd_gt(reach);
                let holds = match IS_BENT {
                    true => is_straight | above.simd_ge(reach) | in_knee,
                    false => below.abs().simd_ge(reach),
                };
                let holds = marks.unless(simd, at, holds, has_faults);
                let is_straight = if has_faults { is_straight & holds } else { is_straight };

                let mut level = limit::<S>(start * drive, one + knee);
                let (step, bend) = (step * drive, curvature * (drive * latched.sag()));
                let (mut of_n, mut of_q) = (only(is_straight, step), only(is_straight, bend));
                let (mut of_nq, mut of_qq) = (zero, zero);
                if IS_BENT {
                    let in_knee = in_knee & holds;
                    let (slope, curvature) = Knee::derivatives(simd, level, knee);
                    let (slope, curvature) = (only(in_knee, slope), only(in_knee, curvature));
                    // The square of the rise from the start, in which n² is N·n − q.
                    let (by_step, by_bend) = (curvature * step, curvature * bend);
                    of_n += step * by_step.mul_add(n, slope);
                    of_q += slope * bend - by_step * step;
                    (of_nq, of_qq) = ((by_step + by_step) * bend, by_bend * bend);
                    level = Knee::apply(simd, level, knee) - rest;
                }
                let level = only(holds, level);
                for (sum, [m1, mn, mq, mnq, mqq]) in window.sums.iter_mut().zip(self.0) {
                    if IS_BENT {
                        *sum = of_nq.mul_add(mnq, of_qq.mul_add(mqq, *sum));
                    }
                    *sum = level.mul_add(m1, of_n.mul_add(mn, of_q.mul_add(mq, *sum)));
                }
                window.advance(shares, at);
            }
            window.finish(shares, Spot { plane: ratio, frame });
        }
    }
}
