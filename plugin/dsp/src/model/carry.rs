use super::{Clock, Part};
use crate::{Divider, Factor, WordLength};

/// What an exact divider adds to the patent's: a register that sums the remainders, in Nths of an
/// LSB, and carries each whole LSB into the adder. After a period's N clocks it is empty again.
///
/// The default is the patent's divider, which has no such register.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Carry {
    is_present: bool,
    factor: Factor,
    word: WordLength,
    remainder: usize,
}

impl Carry {
    /// The register as it stands before the `clock`'s next edge, in a period that divides
    /// `difference`.
    pub fn new(divider: Divider, clock: Clock, word: WordLength, difference: f64) -> Self {
        let (factor, n) = (clock.factor, clock.factor.get());
        let clocks_so_far = (clock.next + n - 1) % n;
        Self {
            is_present: divider == Divider::Exact && word != WordLength::FULL,
            factor,
            word,
            remainder: clocks_so_far * word.remainder(difference, factor) % n,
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
        self.is_present.then(|| Part::counter(divider, "remainder", self.remainder))
    }
}
