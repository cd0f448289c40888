//! tanh with first-order antiderivative anti-aliasing (Parker, Zavalishin and Le Bivic, 2016): the
//! divided difference of the curve's antiderivative.
//!
//! Log cosh would need double precision and a second formula for close inputs. The antiderivative here
//! is rational, so the difference divides out on paper. That leaves one division in single precision.

use crate::{Aligned, DRIVE, LONGEST, Shaper};

/// The curve is x·(LINE + Σ weight/(x² + pole)²) up to `EDGE`, and flat from there. This minimax fit
/// (Lawson's iteration) is within 3e-5 of tanh, and the engine's own within 6e-5.
const LINE: f32 = 0.079_971_31;
const WEIGHTS: [f32; 3] = [4.399_405, 25.749_52, 591.741_9];
const POLES: [f32; 3] = [3.240_645, 9.183_419, 55.000_96];
const EDGE: f32 = 5.1;
const TOP: f32 = 0.999_953;

/// The driven inputs of a chunk, after each channel's last one.
pub struct Adaa1(Aligned<[f32; LONGEST + 2]>);

impl Default for Adaa1 {
    fn default() -> Self {
        Self(Aligned([0.0; _]))
    }
}

impl Shaper for Adaa1 {
    /// It is free of branches, so that the compiler puts it on vectors.
    fn process(&mut self, samples: &mut [f32]) {
        let inputs = &mut self.0.0[..samples.len() + 2];
        for (input, &sample) in inputs[2..].iter_mut().zip(&*samples) {
            *input = sample * DRIVE;
        }
        for ((output, &from), &to) in samples.iter_mut().zip(&*inputs).zip(&inputs[2..]) {
            *output = mean(from, to);
        }
        inputs.copy_within(samples.len().., 0);
    }
}

/// The curve's mean between two inputs.
#[inline(always)]
fn mean(from: f32, to: f32) -> f32 {
    let (a, b) = (from.clamp(-EDGE, EDGE), to.clamp(-EDGE, EDGE));
    let term = |i: usize| a.mul_add(a, POLES[i]) * b.mul_add(b, POLES[i]);
    let (first, second, third) = (term(0), term(1), term(2));
    let (pair, weighted) = (first * second, first.mul_add(WEIGHTS[1], second * WEIGHTS[0]));
    let numerator = 0.5 * (a + b) * pair.mul_add(third.mul_add(LINE, WEIGHTS[2]), weighted * third);
    let denominator = pair * third;

    // The stretch on the curve and those on the flat parts count by their lengths.
    let flat = (to - b).abs() - (from - a).abs();
    let (curved, flat, run) = match (to - from).abs() < 1e-9 {
        true => (1.0, 0.0, 1.0),
        false => (b - a, flat, to - from),
    };
    curved.mul_add(numerator, flat * TOP * denominator) / (run * denominator)
}
