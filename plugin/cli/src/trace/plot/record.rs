//! All four circuits on the trace's input and faults, summed up in a bounded number of stretches.

use figure_four_dsp::model::Model;
use figure_four_dsp::{Circuit, Factor, Interpolator};

/// About two for each pixel of a panel. It must be even.
const MAX_STRETCHES: usize = 1024;

/// The least and the greatest of some values.
#[derive(Clone, Copy)]
pub struct Span {
    pub low: f64,
    pub high: f64,
}

impl Span {
    pub fn of(value: f64) -> Self {
        Self { low: value, high: value }
    }

    pub fn with(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The value that is further from zero.
    pub fn extreme(self) -> f64 {
        if -self.low > self.high { self.low } else { self.high }
    }
}

/// What one circuit did in a stretch.
#[derive(Clone, Copy)]
pub struct Levels {
    pub ideal: Span,
    pub output: Span,
    /// The output minus the ideal line.
    pub error: Span,
}

impl Levels {
    pub fn with(self, other: Self) -> Self {
        Self {
            ideal: self.ideal.with(other.ideal),
            output: self.output.with(other.output),
            error: self.error.with(other.error),
        }
    }
}

/// One or more clocks in a row.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub start: u64,
    pub end: u64,
    pub has_fault: bool,
    /// In the order of `Circuit::ALL`.
    pub circuits: [Levels; 4],
}

impl Stretch {
    fn with(self, next: Self) -> Self {
        Self {
            start: self.start,
            end: next.end,
            has_fault: self.has_fault || next.has_fault,
            circuits: std::array::from_fn(|at| self.circuits[at].with(next.circuits[at])),
        }
    }
}

pub struct Record {
    models: [Model; 4],
    factor: Factor,
    /// The two inputs between which this period's ideal line runs.
    line: [f64; 2],
    clocks_per_stretch: u64,
    pub stretches: Vec<Stretch>,
    /// Each circuit's error on the latest clock.
    pub last_errors: [f64; 4],
}

impl Record {
    /// All four figures, each with this one's N, word and divider.
    pub fn new(interpolator: Interpolator) -> Self {
        Self {
            models: Circuit::ALL.map(|circuit| Interpolator { circuit, ..interpolator }.into()),
            factor: interpolator.factor,
            line: [0.0; 2],
            clocks_per_stretch: 1,
            stretches: Vec::new(),
            last_errors: [0.0; 4],
        }
    }

    pub fn clocks(&self) -> u64 {
        self.stretches.last().map_or(0, |last| last.end)
    }

    /// One clock edge, with an input that already fits the word.
    pub fn tick(&mut self, input: f64, fault: f64) {
        let (clock, factor) = (self.clocks(), self.factor.get() as u64);
        if clock.is_multiple_of(factor) {
            self.line = [self.line[1], input];
        }
        let [from, to] = self.line;
        let circuits = std::array::from_fn(|at| {
            // Fig. 5 is one clock ahead by design, which is no error.
            let n = clock % factor + u64::from(Circuit::ALL[at] == Circuit::Fig5);
            let ideal = from + (to - from) * n as f64 / factor as f64;
            let output = self.models[at].tick(input, fault);
            self.last_errors[at] = output - ideal;
            let [ideal, output, error] = [ideal, output, output - ideal].map(Span::of);
            Levels { ideal, output, error }
        });
        self.push(Stretch { start: clock, end: clock + 1, has_fault: fault != 0.0, circuits });
    }

    fn push(&mut self, clock: Stretch) {
        if let Some(last) = self.stretches.last_mut()
            && last.end - last.start < self.clocks_per_stretch
        {
            *last = last.with(clock);
            return;
        }
        if self.stretches.len() == MAX_STRETCHES {
            self.stretches = self.stretches.chunks(2).map(|pair| pair[0].with(pair[1])).collect();
            self.clocks_per_stretch *= 2;
        }
        self.stretches.push(clock);
    }
}
