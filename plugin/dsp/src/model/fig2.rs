use super::carry::Carry;
use super::{Clock, Part};
use crate::{Divider, Factor, WordLength};

/// Fig. 2, the open-loop accumulator (eq. 3). Nothing compares its output with its input, so an
/// error stays for ever.
#[derive(Clone, Debug)]
pub struct Fig2 {
    clock: Clock,
    word: WordLength,
    /// Register 201, at f0.
    last_input: f64,
    /// Register 203, at f0.
    difference: f64,
    /// Register 206, at N·f0: the output.
    accumulator: f64,
    /// Only with an exact divider.
    carry: Carry,
}

impl Fig2 {
    /// The circuit just before an edge of f0, with these contents in registers 201, 203 and 206.
    pub fn holding(
        factor: Factor,
        word: WordLength,
        divider: Divider,
        last_input: f64,
        difference: f64,
        accumulator: f64,
    ) -> Self {
        Self {
            clock: Clock::new(factor),
            word,
            last_input,
            difference,
            accumulator,
            carry: Carry::new(factor, word, divider, difference),
        }
    }

    /// Divider 204.
    fn step(&self) -> f64 {
        self.word.divide(self.difference, self.clock.factor)
    }

    /// Adder 205.
    fn sum(&self) -> f64 {
        self.word.wrap(self.accumulator + self.step() + self.carry.out(self.difference))
    }

    /// One clock edge, with `fault` added to register 206.
    pub fn tick(&mut self, input: f64, fault: f64) -> f64 {
        self.accumulator = self.word.wrap(self.sum() + self.word.round(fault));
        self.carry.tick(self.difference);
        if self.clock.tick() == 0 {
            let input = self.word.convert(input);
            self.difference = input - self.last_input; // subtractor 202
            self.last_input = input;
        }
        self.word.clip(self.accumulator)
    }

    pub(super) fn parts(&self) -> Vec<Part> {
        let mut parts = vec![
            Part::word(201, "last_input", self.last_input),
            Part::word(203, "difference", self.difference),
            Part::word(204, "step", self.step()),
            Part::word(205, "sum", self.sum()),
            Part::word(206, "accumulator", self.accumulator),
        ];
        parts.extend(self.carry.part(204));
        parts.sort_by_key(|part| part.number);
        parts
    }
}
