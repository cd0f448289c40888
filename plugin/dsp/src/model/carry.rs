use super::{Holds, Part};
use crate::{Divider, Factor, WordLength};

/// What an exact divider adds to the patent's: a register that sums the remainders, in Nths of an
/// LSB, and carries each whole LSB into the adder. After a period's N clocks it is empty again.
#[derive(Clone, Copy, Debug)]
pub(super) struct Carry {
    is_present: bool,
    factor: Factor,
    word: WordLength,
    remainder: usize,
}

impl Carry {
    /// The register on the last clock of a period that divides `difference`. The patent's divider
    /// has no such register.
    pub fn new(factor: Factor, word: WordLength, divider: Divider, difference: f64) -> Self {
        let n = factor.get();
        Self {
            is_present: divider == Divider::Exact && word != WordLength::FULL,
            factor,
            word,
            remainder: (n - 1) * word.remainder(difference, factor) % n,
        }
    }

    fn sum(&self, difference: f64) -> usize {
        self.remainder + self.word.remainder(difference, self.factor)
    }

    /// What it adds to the step: one LSB, or nothing.
    pub fn out(&self, difference: f64) -> f64 {
        let carries = self.is_present && self.sum(difference) >= self.factor.get();
        self.word.lsb().filter(|_| carries).unwrap_or(0.0)
    }

    pub fn tick(&mut self, difference: f64) {
        self.remainder = self.sum(difference) % self.factor.get();
    }

    /// It has no number in the patent, and goes by that of its divider.
    pub fn part(&self, divider: u16) -> Option<Part> {
        self.is_present.then_some(Part {
            number: divider,
            name: "remainder",
            value: self.remainder as f64,
            holds: Holds::Carry,
        })
    }
}
