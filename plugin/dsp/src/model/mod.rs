//! The four circuits clock by clock, written to be read beside the patent's drawings.
//!
//! These are the reference that the block [`Kernel`](crate::Kernel) is held to. Values are in
//! units of full scale.
//!
//! Each `tick` is one edge of the N·f0 clock, and every Nth, from the first, is also an edge of the
//! f0 clock. The input is read on those edges only. The period that reads `X[i+1]` puts out the line
//! from `X[i]`, so all circuits lag by one period, except that Fig. 5 lags one clock less.
//!
//! ```
//! use figure_four_dsp::{Circuit, Factor, WordLength, model::Model};
//!
//! let mut fig4 = Model::new(Circuit::Fig4, Factor::default(), WordLength::FULL);
//! let outputs = [1.0; 5].map(|input| fig4.tick(input, 0.0));
//! assert_eq!(outputs, [0.0, 0.25, 0.5, 0.75, 1.0]);
//! ```

mod carry;
mod fig2;
mod fig3;
mod fig4;
mod fig5;

pub use fig2::Fig2;
pub use fig3::Fig3;
pub use fig4::Fig4;
pub use fig5::Fig5;

use crate::{Circuit, Factor, Interpolator, WordLength};

/// What one part of a circuit holds or puts out after a clock edge.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Part {
    /// The part's number in the patent.
    pub number: u16,
    /// The part's job, as an identifier.
    pub name: &'static str,
    /// The value in units of full scale, or a counter's count.
    pub value: f64,
    /// What kind of number the value is.
    pub holds: Holds,
}

/// What kind of number a [`Part`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    /// A word, in units of full scale.
    Word,
    /// A count of clocks.
    Count,
    /// The remainders that an exact divider has yet to carry, in Nths of an LSB.
    Carry,
}

impl Part {
    fn word(number: u16, name: &'static str, value: f64) -> Self {
        Self { number, name, value, holds: Holds::Word }
    }

    fn counter(number: u16, name: &'static str, count: usize) -> Self {
        Self { number, name, value: count as f64, holds: Holds::Count }
    }
}

/// Divides the N·f0 clock down to f0.
#[derive(Clone, Copy, Debug)]
struct Clock {
    factor: Factor,
    next: usize,
}

impl Clock {
    fn new(factor: Factor) -> Self {
        Self { factor, next: 0 }
    }

    /// Returns this edge's number n in its period. Edge 0 is also an edge of f0.
    fn tick(&mut self) -> usize {
        let n = self.next;
        self.next = (n + 1) % self.factor.get();
        n
    }
}

/// Any one of the circuits.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "each variant is its type")]
pub enum Model {
    Fig2(Fig2),
    Fig3(Fig3),
    Fig4(Fig4),
    Fig5(Fig5),
}

impl From<Interpolator> for Model {
    fn from(interpolator: Interpolator) -> Self {
        Self::resting(interpolator, 0.0, 0.0)
    }
}

impl Model {
    /// The patent's circuit, whose divider truncates, with cleared registers. For another divider,
    /// convert an [`Interpolator`].
    pub fn new(circuit: Circuit, factor: Factor, word: WordLength) -> Self {
        Interpolator::patented(circuit, factor, word).into()
    }

    /// A circuit at the end of a period whose input was `input`, with `offset` in its accumulator
    /// on top of that. Fig. 3 has nowhere to keep an offset.
    pub fn resting(interpolator: Interpolator, input: f64, offset: f64) -> Self {
        let Interpolator { circuit, factor, word, divider } = interpolator;
        let input = word.convert(input);
        let accumulator = word.wrap(input + word.round(offset));
        match circuit {
            Circuit::Fig2 => {
                Self::Fig2(Fig2::holding(factor, word, divider, input, 0.0, accumulator))
            }
            Circuit::Fig3 => Self::Fig3(Fig3::holding(factor, word, input)),
            Circuit::Fig4 => Self::Fig4(Fig4::holding(factor, word, divider, 0.0, accumulator)),
            Circuit::Fig5 => Self::Fig5(Fig5::holding(factor, word, divider, 0.0, accumulator)),
        }
    }

    /// One clock edge. `fault` is added to the accumulator, or to adder 307, on that edge.
    /// Returns the output after it.
    pub fn tick(&mut self, input: f64, fault: f64) -> f64 {
        match self {
            Self::Fig2(circuit) => circuit.tick(input, fault),
            Self::Fig3(circuit) => circuit.tick(input, fault),
            Self::Fig4(circuit) => circuit.tick(input, fault),
            Self::Fig5(circuit) => circuit.tick(input, fault),
        }
    }

    /// The registers and the adder's inputs and output, in the order of their part numbers.
    pub fn parts(&self) -> Vec<Part> {
        match self {
            Self::Fig2(circuit) => circuit.parts(),
            Self::Fig3(circuit) => circuit.parts(),
            Self::Fig4(circuit) => circuit.parts(),
            Self::Fig5(circuit) => circuit.parts(),
        }
    }
}
