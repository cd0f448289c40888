//! A hard clip with second-order antiderivative anti-aliasing (Bilbao, Esqueda, Parker and
//! Välimäki, 2017): twice the second divided difference of the curve's second antiderivative.

use crate::{Aligned, DRIVE, LONGEST, Shaper};

/// Inputs closer than this would lose a divided difference to rounding.
const CLOSE: f64 = 1e-5;

#[inline(always)]
fn clip(x: f64) -> f64 {
    x.clamp(-1.0, 1.0)
}

#[inline(always)]
fn first_antiderivative(x: f64) -> f64 {
    clip(x) * clip(x).mul_add(-0.5, x)
}

#[inline(always)]
fn second_antiderivative(x: f64) -> f64 {
    let (y, past) = (clip(x), x - clip(x));
    y * (y * y).mul_add(1.0 / 6.0, 0.5 * x * past)
}

/// The last two inputs of both channels.
const PAST: usize = 4;

/// The driven inputs of a chunk, their antiderivatives and their first divided differences. Each row
/// starts with its past.
pub struct Adaa2([Aligned<[f64; PAST + LONGEST]>; 3]);

impl Default for Adaa2 {
    fn default() -> Self {
        Self([const { Aligned([0.0; _]) }; 3])
    }
}

impl Shaper for Adaa2 {
    /// Every pass is free of branches, so that the compiler puts it on vectors. Only the rare
    /// samples that two passes could not divide are done one by one.
    fn process(&mut self, samples: &mut [f32]) {
        let len = samples.len();
        let [x, integrals, slopes] = self.0.each_mut().map(|row| &mut row.0[..PAST + len]);
        for i in 0..len {
            x[PAST + i] = f64::from(samples[i] * DRIVE);
            integrals[PAST + i] = second_antiderivative(x[PAST + i]);
        }
        for i in 0..len {
            let (from, to) = (x[i + 2], x[i + 4]);
            let slope = (integrals[i + 4] - integrals[i + 2]) / (to - from);
            let limit = first_antiderivative(0.5 * (from + to));
            slopes[i + 4] = if (to - from).abs() < CLOSE { limit } else { slope };
        }
        let mut close = 0;
        for i in 0..len {
            let run = x[i + 4] - x[i];
            samples[i] = (2.0 * (slopes[i + 4] - slopes[i + 2]) / run) as f32;
            close += u64::from(run.abs() < CLOSE);
        }
        for i in (0..len).filter(|&i| (x[i + 4] - x[i]).abs() < CLOSE).take(close as usize) {
            samples[i] = turning_point(0.5 * (x[i + 4] + x[i]), x[i + 2]) as f32;
        }
        for row in [x, integrals, slopes] {
            row.copy_within(len..len + PAST, 0);
        }
    }
}

/// The limit where the first and the last of three inputs are both `outer`.
fn turning_point(outer: f64, middle: f64) -> f64 {
    let run = outer - middle;
    if run.abs() < CLOSE {
        return clip(0.5 * (outer + middle));
    }
    let slope = (second_antiderivative(outer) - second_antiderivative(middle)) / run;
    2.0 * (first_antiderivative(outer) - slope) / run
}
