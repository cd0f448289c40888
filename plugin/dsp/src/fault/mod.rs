//! The fault injector: when faults come, and what each does.
//!
//! A fault is *requested* for a frame by the [`Schedule`], *planned* for a clock and given its
//! [`Damage`] by the [`Injector`], and has *landed* once a circuit has turned that into an amount.

mod beat;
mod schedule;

pub use beat::Transport;
pub(crate) use schedule::{RequestedFault, Schedule};

use crate::{Factor, Pattern, WordLength};

/// What a fault does to the accumulator, or to adder 307 in Fig. 3.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Damage {
    /// Adds so many full scales, rounded to the word.
    Add(f64),
    /// Inverts the two's complement bit whose weight is nearest this size.
    Flip(f64),
}

impl Damage {
    /// What is added to a register that holds `value`, of which `offset` is earlier damage.
    pub(crate) fn amount(self, value: f64, offset: f64, word: WordLength) -> f64 {
        let amount = match self {
            Self::Add(amount) => word.round(amount),
            Self::Flip(size) => {
                // 1.5 lies halfway between two weights.
                let weight = (size.min(1.0) * 4.0 / 3.0)
                    .log2()
                    .floor()
                    .exp2()
                    .max(word.lsb().unwrap_or(0.0));
                if (value / weight).floor().rem_euclid(2.0) == 0.0 { weight } else { -weight }
            }
        };
        match word {
            _ if !amount.is_finite() => 0.0,
            // A finite word wraps. At Full nothing else would keep ears and speakers safe.
            WordLength::FULL => amount.clamp(-1.0 - offset, 1.0 - offset),
            _ => word.wrap(amount),
        }
    }
}

/// A fault at a chosen clock of a block.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fault {
    /// The index of the input whose period it falls in.
    pub period: usize,
    /// The first output that it spoils, from 0 to N − 1.
    pub clock: usize,
    /// What the fault does to the register.
    pub damage: Damage,
}

/// What is to happen to a circuit in one period: a fault, a Clear, or both.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PlannedFault {
    pub period: usize,
    /// Removes the offset as the period starts.
    pub clear: bool,
    /// The first clock that the fault spoils, and what it does.
    pub damage: Option<(usize, Damage)>,
}

/// Gives each fault its sign and size. The sequence restarts on reset, so two bounces match.
#[derive(Clone)]
pub(crate) struct Injector {
    random: fastrand::Rng,
    count: u64,
}

impl Default for Injector {
    fn default() -> Self {
        Self { random: fastrand::Rng::with_seed(4_313_173), count: 0 }
    }
}

impl Injector {
    /// The faults so far.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// The next fault, unless the request has none.
    pub fn draw(&mut self, request: RequestedFault) -> Option<Damage> {
        if request.size == 0.0 {
            return None;
        }
        self.count += 1;
        Some(match request.pattern {
            Pattern::Random => Damage::Add(request.size * (2.0 * self.random.f64() - 1.0)),
            Pattern::Alternate if self.count.is_multiple_of(2) => Damage::Add(-request.size),
            Pattern::Positive | Pattern::Alternate => Damage::Add(request.size),
            Pattern::BitFlip => Damage::Flip(request.size),
        })
    }

    /// Plans a request whose frame starts `period`. The fault spoils the period's first sum, so
    /// that a feedback circuit shows its whole answer: hold, then ramp.
    pub fn plan(&mut self, request: RequestedFault, period: usize, factor: Factor) -> PlannedFault {
        let clock = 1 % factor.get();
        PlannedFault {
            period,
            clear: request.clear,
            damage: self.draw(request).map(|damage| (clock, damage)),
        }
    }
}
