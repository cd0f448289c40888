//! A chunk of periods, each as the straight line that the circuit draws in it.

use fearless_simd::prelude::*;

use super::inputs::{Inputs, MAX_RATIO};
use crate::buffer::MAX_FRAMES;
use crate::planes::{Planes, Spot};
use crate::{Circuit, Factor, Interpolator, WordLength};

/// 1/N for each N. A chunk is so short that it would wait for a division.
const NTHS: [f32; Factor::MAX + 1] = {
    let mut nths = [0.0; _];
    let mut n = 1;
    while n < nths.len() {
        nths[n] = 1.0 / n as f32;
        n += 1;
    }
    nths
};

/// A fault as it landed: `amount` is added to a period's outputs from `clock` on, or in Fig. 3 to
/// that one alone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LandedFault {
    pub at: Spot,
    pub clock: usize,
    pub amount: f32,
}

/// Output n of a period is `start + n·step`, plus any fault. An `f32` holds a finite word exactly.
pub(crate) struct Periods {
    pub interpolator: Interpolator,
    pub inputs: Inputs,
    /// Whether the starts and steps are stored. If not, they are just eq. 1 of the inputs, from which
    /// they are quicker to read.
    pub is_stored: bool,
    pub start: Planes<MAX_RATIO>,
    pub step: Planes<MAX_RATIO>,
    /// On finite words, the LSBs that the step leaves over. Fig. 3's multipliers and an exact
    /// divider spread them over the period, where a truncating divider loses them.
    pub remainder: Planes<MAX_RATIO>,
    pub faults: Vec<LandedFault>,
}

impl Default for Periods {
    fn default() -> Self {
        Self {
            interpolator: Interpolator::default(),
            inputs: Inputs::default(),
            is_stored: false,
            start: Planes::default(),
            step: Planes::default(),
            remainder: Planes::default(),
            // A frame has at most one.
            faults: Vec::with_capacity(2 * MAX_FRAMES),
        }
    }
}

impl Periods {
    /// Whether [`Self::remainder`] is in use.
    pub fn has_remainder(&self) -> bool {
        self.interpolator.word != WordLength::FULL && self.interpolator.keeps_remainder()
    }

    #[inline(always)]
    fn nth(&self) -> f32 {
        NTHS[self.interpolator.factor.get().min(Factor::MAX)]
    }

    /// The start and step of a vector of periods.
    #[inline(always)]
    pub fn line<S: Simd>(&self, simd: S, at: Spot) -> (S::f32s, S::f32s) {
        if self.is_stored {
            return (self.start.load(simd, at), self.step.load(simd, at));
        }
        let (last, next) = self.inputs.load_ends(simd, at);
        (last, (next - last) * self.nth())
    }

    /// The start, step and curvature of a vector of curved periods. The shaper gets
    /// `curvature·sag·n·(N − n)` on top of output n.
    #[inline(always)]
    pub fn curve<S: Simd>(&self, simd: S, at: Spot) -> [S::f32s; 3] {
        let ((start, step), curvature) =
            (self.line(simd, at), self.inputs.load_curvature(simd, at));
        if !self.is_stored || self.interpolator.circuit != Circuit::Fig5 {
            return [start, step, curvature];
        }
        // Fig. 5 is a clock early, and (n + 1)·(N − n − 1) is n·(N − n) plus a straight line.
        let (bend, n) = (curvature * self.sag(), self.interpolator.factor.get() as f32);
        [bend.mul_add(n - 1.0, start), bend.mul_add(-2.0, step), curvature]
    }

    /// −1/(4·N²).
    #[inline(always)]
    pub fn sag(&self) -> f32 {
        -0.25 * self.nth() * self.nth()
    }

    /// One period, for a display.
    #[inline(always)]
    pub fn period(&self, at: Spot) -> Period {
        let (Interpolator { circuit, word, .. }, (last, next)) =
            (self.interpolator, self.inputs.ends(at));
        let [last_input, input] = [last, next].map(|x| word.convert(f64::from(x)));
        let [start, step] = match self.is_stored {
            true => [self.start.get(at), self.step.get(at)].map(f64::from),
            false => [last, (next - last) * self.nth()].map(f64::from),
        };
        let lead = if circuit == Circuit::Fig5 { step } else { 0.0 };
        let fault = self.faults.iter().find(|fault| fault.at == at);
        Period {
            last_input,
            input,
            offset: word.wrap(start - lead - last_input),
            fault: fault.map(|fault| (fault.clock, f64::from(fault.amount))),
            start,
            step,
            remainder: if self.has_remainder() { f64::from(self.remainder.get(at)) } else { 0.0 },
            interpolator: self.interpolator,
        }
    }
}

/// One period as the kernel ran it, in units of full scale.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Period {
    /// `X[i]`, where the ideal line starts.
    pub last_input: f64,
    /// `X[i+1]`, where it ends.
    pub input: f64,
    /// How far the accumulator was from `last_input` as the period started, before any fault.
    pub offset: f64,
    /// The clock of the period's fault, and what it added.
    pub fault: Option<(usize, f64)>,
    start: f64,
    step: f64,
    remainder: f64,
    interpolator: Interpolator,
}

impl Period {
    /// The circuit's output on clock `n`, from 0 to N − 1.
    pub fn output(&self, n: usize) -> f64 {
        let clocks = n + usize::from(self.interpolator.circuit == Circuit::Fig5);
        let spread = (self.remainder * clocks as f64 / self.interpolator.factor.get() as f64)
            .floor()
            * self.interpolator.word.lsb().unwrap_or(0.0);
        let fault = match self.fault {
            Some((clock, amount))
                if n == clock || (n > clock && self.interpolator.circuit != Circuit::Fig3) =>
            {
                amount
            }
            _ => 0.0,
        };
        self.interpolator
            .word
            .clip(self.interpolator.word.wrap(self.start + n as f64 * self.step + spread + fault))
    }
}
