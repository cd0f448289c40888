use super::{Fig4, Part};
use crate::{Divider, Factor, WordLength};

/// Fig. 5: the parts of Fig. 4, numbered 501 to 505, with output and feedback taken from adder 504.
/// Its output comes one clock earlier, and both registers can latch on one edge.
#[derive(Clone, Debug)]
pub struct Fig5(Fig4);

impl Fig5 {
    /// The circuit just before an edge of f0, with these contents in registers 502 and 505.
    pub fn holding(
        factor: Factor,
        word: WordLength,
        divider: Divider,
        difference: f64,
        accumulator: f64,
    ) -> Self {
        Self(Fig4::holding(factor, word, divider, difference, accumulator))
    }

    /// One clock edge, with `fault` added to register 505.
    pub fn tick(&mut self, input: f64, fault: f64) -> f64 {
        let Self(parts) = self;
        let feedback = parts.sum(); // line 550, as it stands before the edge
        parts.accumulator = parts.word.wrap(feedback + parts.word.round(fault));
        parts.carry.tick(parts.difference);
        if parts.clock.tick() == 0 {
            parts.difference = parts.word.convert(input) - feedback; // subtractor 501
        }
        parts.word.clip(parts.sum())
    }

    pub(super) fn parts(&self) -> Vec<Part> {
        let renumber = |part: Part| Part { number: part.number + 100, ..part };
        self.0.parts().into_iter().map(renumber).collect()
    }
}
