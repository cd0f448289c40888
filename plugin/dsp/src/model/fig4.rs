use super::carry::Carry;
use super::{Clock, Part};
use crate::{Divider, Factor, WordLength};

/// Fig. 4, the feedback accumulator (eq. 4). Each period aims from the real output at the new
/// input, so an error is gone one period after it is latched.
#[derive(Clone, Debug)]
pub struct Fig4 {
    pub(super) clock: Clock,
    pub(super) word: WordLength,
    /// Register 402, at f0.
    pub(super) difference: f64,
    /// Register 405, at N·f0: the output.
    pub(super) accumulator: f64,
    /// Only with an exact divider.
    pub(super) carry: Carry,
}

impl Fig4 {
    /// The circuit just before an edge of f0, with these contents in registers 402 and 405.
    pub fn holding(
        factor: Factor,
        word: WordLength,
        divider: Divider,
        difference: f64,
        accumulator: f64,
    ) -> Self {
        Self {
            clock: Clock::new(factor),
            word,
            difference,
            accumulator,
            carry: Carry::new(factor, word, divider, difference),
        }
    }

    /// Divider 403.
    fn step(&self) -> f64 {
        self.word.divide(self.difference, self.clock.factor)
    }

    /// Adder 404.
    pub(super) fn sum(&self) -> f64 {
        self.word.wrap(self.accumulator + self.step() + self.carry.out(self.difference))
    }

    /// One clock edge, with `fault` added to register 405.
    pub fn tick(&mut self, input: f64, fault: f64) -> f64 {
        self.accumulator = self.word.wrap(self.sum() + self.word.round(fault));
        self.carry.tick(self.difference);
        // Register 402 latches after register 405. On one edge it would read a stale output and
        // the loop would ring.
        if self.clock.tick() == 0 {
            let feedback = self.accumulator; // line 450
            self.difference = self.word.convert(input) - feedback; // subtractor 401
        }
        self.word.clip(self.accumulator)
    }

    pub(super) fn parts(&self) -> Vec<Part> {
        let mut parts = vec![
            Part::word(402, "difference", self.difference),
            Part::word(403, "step", self.step()),
            Part::word(404, "sum", self.sum()),
            Part::word(405, "accumulator", self.accumulator),
        ];
        parts.extend(self.carry.part(403));
        parts.sort_by_key(|part| part.number);
        parts
    }
}
