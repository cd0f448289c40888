use super::{Clock, Part};
use crate::{Factor, WordLength};

/// Fig. 3, two multipliers (eq. 2). It has no accumulator, so an error spoils one output.
///
/// The products keep all their bits; their sum is rounded down once.
#[derive(Clone, Debug)]
pub struct Fig3 {
    clock: Clock,
    word: WordLength,
    /// The input line, steady for a period: `X[i+1]`.
    input: f64,
    /// Register 302, at f0: `X[i]`.
    last_input: f64,
    /// Counter 305: n, in Nths.
    rising: usize,
    /// Counter 306: N − n, in Nths.
    falling: usize,
    /// Adder 307: the output.
    sum: f64,
}

impl Fig3 {
    /// The circuit just before an edge of f0, with `input` on its input line.
    pub fn holding(factor: Factor, word: WordLength, input: f64) -> Self {
        Self {
            clock: Clock::new(factor),
            word,
            input,
            last_input: input,
            rising: 0,
            falling: factor.get(),
            sum: input,
        }
    }

    /// One clock edge, with `fault` added at adder 307.
    pub fn tick(&mut self, input: f64, fault: f64) -> f64 {
        let factor = self.clock.factor;
        self.rising = self.clock.tick();
        self.falling = factor.get() - self.rising;
        if self.rising == 0 {
            self.last_input = self.input;
            self.input = self.word.convert(input);
        }
        let new = self.input * self.rising as f64; // multiplier 303
        let old = self.last_input * self.falling as f64; // multiplier 304
        let sum = self.word.divide(new + old, factor);
        self.sum = self.word.wrap(sum + self.word.round(fault));
        self.word.clip(self.sum)
    }

    pub(super) fn parts(&self) -> Vec<Part> {
        vec![
            Part::word(302, "last_input", self.last_input),
            Part::counter(305, "rising", self.rising),
            Part::counter(306, "falling", self.falling),
            Part::word(307, "sum", self.sum),
        ]
    }
}
