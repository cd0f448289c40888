//! A trace as a table with one row a clock.

use std::io::{self, Write};

use super::Writer;
use super::signal::{Edge, Kind, Signal};

pub struct Csv {
    /// Words are written as multiples of this, or else in units of full scale.
    pub lsb: Option<f64>,
}

impl Writer for Csv {
    fn start(&mut self, out: &mut dyn Write, signals: &[Signal]) -> io::Result<()> {
        let names: Vec<_> = signals.iter().map(Signal::name).collect();
        writeln!(out, "clock,period,n,{}", names.join(","))
    }

    fn edge(&mut self, out: &mut dyn Write, edge: Edge, signals: &[Signal]) -> io::Result<()> {
        write!(out, "{},{},{}", edge.clock, edge.period, edge.n)?;
        for signal in signals {
            let value = match (signal.kind, self.lsb) {
                (Kind::Counter { .. }, _) | (_, None) => signal.value,
                (_, Some(lsb)) => signal.value / lsb,
            };
            // Rounding dust at Full would otherwise hide behind a row of zeros.
            match value != 0.0 && value.abs() < 1e-7 {
                true => write!(out, ",{value:e}")?,
                false => write!(out, ",{value}")?,
            }
        }
        writeln!(out)
    }
}
