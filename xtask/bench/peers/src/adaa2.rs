//! A hard clip with second-order antiderivative anti-aliasing (Bilbao, Esqueda, Parker and
//! Välimäki, 2017): twice the second divided difference of the curve's second antiderivative.

use crate::{DRIVE, LONGEST};

/// Inputs closer than this would lose a divided difference to rounding.
const CLOSE: f64 = 1e-5;

#[inline(always)]
fn clip(x: f64) -> f64 {
    x.clamp(-1.0, 1.0)
}

#[inline(always)]
fn first_antiderivative(x: f64) -> f64 {
    clip(x) * (x - 0.5 * clip(x))
}

#[inline(always)]
fn second_antiderivative(x: f64) -> f64 {
    let (y, past) = (clip(x), x - clip(x));
    y * (y * y * (1.0 / 6.0) + 0.5 * x * past)
}

/// One channel's last two inputs.
#[derive(Default)]
pub struct Adaa2([f64; 2]);

/// The inputs of a block after those two, their antiderivatives and the first divided differences.
pub type Scratch = [[f64; LONGEST + 2]; 3];

impl Adaa2 {
    /// Every pass is free of branches, so that the compiler puts it on vectors. Only the rare
    /// samples that two passes could not divide are done one by one.
    pub fn process(&mut self, block: &mut [f32], scratch: &mut Scratch) {
        let len = block.len();
        let [x, integrals, slopes] = scratch.each_mut().map(|row| &mut row[..len + 2]);
        x[..2].copy_from_slice(&self.0);
        for (x, &sample) in x[2..].iter_mut().zip(&*block) {
            *x = f64::from(sample * DRIVE);
        }
        self.0 = [x[len], x[len + 1]];
        for (integral, &x) in integrals.iter_mut().zip(&*x) {
            *integral = second_antiderivative(x);
        }
        for i in 0..len + 1 {
            let run = x[i + 1] - x[i];
            let slope = (integrals[i + 1] - integrals[i]) / run;
            let limit = first_antiderivative(0.5 * (x[i + 1] + x[i]));
            slopes[i] = if run.abs() < CLOSE { limit } else { slope };
        }
        let mut any_close = false;
        for i in 0..len {
            let run = x[i + 2] - x[i];
            block[i] = (2.0 * (slopes[i + 1] - slopes[i]) / run) as f32;
            any_close |= run.abs() < CLOSE;
        }
        if any_close {
            for i in (0..len).filter(|&i| (x[i + 2] - x[i]).abs() < CLOSE) {
                block[i] = turning_point(0.5 * (x[i + 2] + x[i]), x[i + 1]) as f32;
            }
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
