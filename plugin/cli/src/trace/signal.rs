//! The columns of a trace.

use figure_four_dsp::Settings;
use figure_four_dsp::model::{Holds, Model, Part};

/// One edge of the N·f0 clock.
#[derive(Clone, Copy)]
pub struct Edge {
    pub clock: u64,
    pub period: u64,
    /// The clock's place in its period. At 0 it is also an edge of f0.
    pub n: u64,
}

/// A value that goes into the circuit on an edge, or that it holds after one.
#[derive(Clone, Copy, PartialEq)]
pub struct Signal {
    name: &'static str,
    /// The part's number in the patent.
    number: Option<u16>,
    pub value: f64,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A word that is applied before the edge.
    Stimulus,
    /// A word with this many bits on top of the word length.
    Word { guard_bits: u32 },
    /// A count from 0 to N.
    Counter { bits: u32 },
}

impl Signal {
    /// Such as `accumulator_405`.
    pub fn name(&self) -> String {
        self.number.map_or(self.name.to_owned(), |number| format!("{}_{number}", self.name))
    }
}

pub fn read(model: &Model, settings: Settings, input: f64, fault: f64, output: f64) -> Vec<Signal> {
    // Adding zero turns −0 into 0, which prints without a sign.
    let signal = |name, number, value: f64, kind| Signal { name, number, value: value + 0.0, kind };
    let part = |part: Part| {
        let kind = match part.name {
            _ if part.holds != Holds::Word => {
                Kind::Counter { bits: settings.factor.get().ilog2() + 1 }
            }
            // At N = 1 the divider passes the whole difference.
            "difference" | "step" => Kind::Word { guard_bits: 2 },
            _ => Kind::Word { guard_bits: 1 },
        };
        signal(part.name, Some(part.number), part.value, kind)
    };
    let mut signals = vec![
        signal("input", None, input, Kind::Stimulus),
        signal("fault", None, fault, Kind::Stimulus),
    ];
    signals.extend(model.parts().into_iter().map(part));
    signals.push(signal("output", None, output, Kind::Word { guard_bits: 1 }));
    signals
}
