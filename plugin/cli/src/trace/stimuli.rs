//! What goes into a circuit on each clock, and when a trace ends.

use std::collections::BTreeMap;
use std::iter::Fuse;
use std::num::NonZeroU64;

use anyhow::Result;
use figure_four_dsp::{Settings, WordLength};

use super::Samples;
use super::signal::Edge;

/// A fault's own period, the one that heals it, and one that shows the result.
const PERIODS_PER_FAULT: u64 = 3;

/// The input and the fault on one edge. Both fit the word.
pub struct Stimulus {
    pub edge: Edge,
    pub input: f64,
    pub fault: f64,
}

pub struct Stimuli {
    samples: Fuse<Samples>,
    faults: BTreeMap<u64, f64>,
    factor: u64,
    word: WordLength,
    /// The length that was asked for, if any.
    periods: Option<NonZeroU64>,
    /// The periods after which the faults, and the samples read so far, have played out.
    periods_needed: u64,
    /// The greatest sample that counts as within full scale.
    top: f64,
    clock: u64,
    input: f64,
    /// How many samples were past full scale.
    pub clipped: u64,
}

impl Stimuli {
    /// `faults` has the amount for each clock that has one.
    pub fn new(
        samples: Samples,
        faults: BTreeMap<u64, f64>,
        settings: Settings,
        periods: Option<NonZeroU64>,
        are_integers: bool,
    ) -> Self {
        let (factor, word) = (settings.factor.get() as u64, settings.word_length);
        let last_fault = faults.last_key_value().map(|(clock, _)| clock / factor);
        Self {
            samples: samples.fuse(),
            faults,
            factor,
            word,
            periods,
            periods_needed: last_fault.map_or(0, |period| period.saturating_add(PERIODS_PER_FAULT)),
            // A sample of 1 asks for the word's top, but an integer asks for exactly itself.
            top: if are_integers { word.clip(1.0) } else { 1.0 },
            clock: 0,
            input: 0.0,
            clipped: 0,
        }
    }

    pub fn next(&mut self) -> Result<Option<Stimulus>> {
        let (clock, word) = (self.clock, self.word);
        let edge = Edge { clock, period: clock / self.factor, n: clock % self.factor };
        if edge.n == 0 && !self.start_period(edge.period)? {
            return Ok(None);
        }
        self.clock += 1;
        let fault = word.wrap(word.round(self.faults.remove(&clock).unwrap_or(0.0)));
        Ok(Some(Stimulus { edge, input: self.input, fault }))
    }

    /// Reads a period's sample, or holds the last. Returns whether the trace has this period.
    fn start_period(&mut self, period: u64) -> Result<bool> {
        if self.periods.is_some_and(|periods| period == periods.get()) {
            return Ok(false);
        }
        if let Some(sample) = self.samples.next().transpose()? {
            self.input = self.word.convert(sample);
            let fits = self.word == WordLength::FULL || (-1.0..=self.top).contains(&sample);
            self.clipped += u64::from(!fits);
            // The output arrives at an input one period later.
            self.periods_needed = self.periods_needed.max(period + 2);
        }
        Ok(self.periods.is_some() || period < self.periods_needed)
    }
}
