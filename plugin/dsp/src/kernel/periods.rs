//! A block of periods, each as the straight line that the circuit draws in it.

use crate::buffer::{Buffer, MAX_PERIODS};
use crate::{Circuit, Interpolator, WordLength};

/// A fault as it landed: `amount` is added to a period's outputs from `clock` on, or in Fig. 3 to
/// that one alone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LandedFault {
    pub period: usize,
    pub clock: usize,
    pub amount: f32,
}

/// Output n of period i is `start[i] + n·step[i]`, plus any fault. An `f32` holds a finite word
/// exactly.
pub(crate) struct Periods {
    pub interpolator: Interpolator,
    pub start: Buffer,
    pub step: Buffer,
    /// On finite words, the LSBs that the step leaves over. Fig. 3's multipliers and an exact
    /// divider spread them over the period, where a truncating divider loses them.
    pub remainder: Buffer,
    /// Whether the shaper gets `bend[i]·n·(N − n)` on top of each output. That is at Full only.
    pub is_curved: bool,
    pub bend: Buffer,
    /// In order.
    pub faults: Vec<LandedFault>,
}

impl Default for Periods {
    fn default() -> Self {
        Self {
            interpolator: Interpolator::default(),
            start: Buffer::default(),
            step: Buffer::default(),
            remainder: Buffer::default(),
            is_curved: false,
            bend: Buffer::default(),
            faults: Vec::with_capacity(MAX_PERIODS),
        }
    }
}

impl Periods {
    /// Whether [`Self::remainder`] is in use.
    pub fn has_remainder(&self) -> bool {
        self.interpolator.word != WordLength::FULL && self.interpolator.keeps_remainder()
    }

    /// One period of the block that was latched from `inputs`.
    pub fn period(&self, inputs: &Buffer, index: usize) -> Period {
        let [last_input, input] =
            [0, 1].map(|k| self.interpolator.word.convert(f64::from(inputs.reach(1)[index + k])));
        let (start, step) = (f64::from(self.start[index]), f64::from(self.step[index]));
        let lead = if self.interpolator.circuit == Circuit::Fig5 { step } else { 0.0 };
        let fault = self.faults.iter().find(|fault| fault.period == index);
        Period {
            last_input,
            input,
            offset: self.interpolator.word.wrap(start - lead - last_input),
            fault: fault.map(|fault| (fault.clock, f64::from(fault.amount))),
            start,
            step,
            remainder: if self.has_remainder() { f64::from(self.remainder[index]) } else { 0.0 },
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
