//! A trace as a value change dump (IEEE 1364), for waveform viewers and test benches.
//!
//! Stimuli change on the falling edge of `clk`, and the circuit answers on the rising one.

use std::io::{self, Write};

use figure_four_dsp::Settings;

use super::Writer;
use super::signal::{Edge, Kind, Signal};

/// The dump's time for one clock. It stands for 1/(N·f0), whatever that is.
const CLOCK_NS: u64 = 10;
const CLK: char = '!';
const F0: char = '"';

pub struct Vcd {
    settings: Settings,
    /// The values last written.
    signals: Vec<Signal>,
    clocks: u64,
}

impl Vcd {
    pub fn new(settings: Settings) -> Self {
        Self {
            settings,
            signals: Vec::new(),
            clocks: 0,
        }
    }

    /// A vector's width and the weight of its last bit. `None` for a real.
    fn vector(&self, signal: &Signal) -> Option<(u32, f64)> {
        let word = self.settings.word_length;
        match signal.kind {
            Kind::Counter { bits } => Some((bits, 1.0)),
            // +1 is a value too, so even the input needs the guard bit.
            Kind::Stimulus => Some((word.bits()? + 1, word.lsb()?)),
            Kind::Word { guard_bits } => Some((word.bits()? + guard_bits, word.lsb()?)),
        }
    }

    fn write_value(&self, out: &mut dyn Write, index: usize, signal: &Signal) -> io::Result<()> {
        match self.vector(signal) {
            Some((bits, lsb)) => {
                let twos_complement = (signal.value / lsb) as i64 & ((1 << bits) - 1);
                writeln!(
                    out,
                    "b{twos_complement:0width$b} {}",
                    code(index),
                    width = bits as usize
                )
            }
            None => writeln!(out, "r{:?} {}", signal.value, code(index)),
        }
    }

    /// Writes what has changed among the stimuli, or among the rest.
    fn write_changes(
        &mut self,
        out: &mut dyn Write,
        signals: &[Signal],
        stimuli: bool,
    ) -> io::Result<()> {
        for (index, signal) in signals.iter().enumerate() {
            if (signal.kind == Kind::Stimulus) == stimuli && *signal != self.signals[index] {
                self.signals[index] = *signal;
                self.write_value(out, index, signal)?;
            }
        }
        Ok(())
    }
}

fn code(index: usize) -> char {
    char::from(b'A' + index as u8)
}

impl Writer for Vcd {
    fn start(&mut self, out: &mut dyn Write, signals: &[Signal]) -> io::Result<()> {
        let Settings {
            circuit,
            factor,
            word_length,
            ..
        } = self.settings;
        let word = word_length
            .bits()
            .map_or("Full".to_owned(), |bits| format!("{bits} bits"));
        writeln!(
            out,
            "$version figure-four {} $end",
            env!("CARGO_PKG_VERSION")
        )?;
        writeln!(
            out,
            "$comment Fig. {}, N = {}, word length {word} $end",
            circuit.figure(),
            factor.get()
        )?;
        writeln!(
            out,
            "$timescale 1 ns $end\n$scope module fig{} $end",
            circuit.figure()
        )?;
        writeln!(
            out,
            "$var wire 1 {CLK} clk $end\n$var wire 1 {F0} f0_enable $end"
        )?;
        for (index, signal) in signals.iter().enumerate() {
            let (code, name) = (code(index), signal.name());
            match self.vector(signal) {
                Some((bits, _)) => {
                    writeln!(out, "$var wire {bits} {code} {name} [{}:0] $end", bits - 1)?
                }
                None => writeln!(out, "$var real 64 {code} {name} $end")?,
            }
        }
        self.signals = signals.to_vec();
        writeln!(out, "$upscope $end\n$enddefinitions $end")
    }

    fn edge(&mut self, out: &mut dyn Write, edge: Edge, signals: &[Signal]) -> io::Result<()> {
        writeln!(out, "#{}", edge.clock * CLOCK_NS)?;
        if edge.clock == 0 {
            writeln!(out, "$dumpvars\n0{CLK}\n1{F0}")?;
            for (index, signal) in signals.iter().enumerate() {
                if signal.kind == Kind::Stimulus {
                    self.signals[index] = *signal;
                }
                self.write_value(out, index, &self.signals[index])?;
            }
            writeln!(out, "$end")?;
        } else {
            writeln!(out, "0{CLK}")?;
            if edge.n <= 1 {
                writeln!(out, "{}{F0}", u8::from(edge.n == 0))?;
            }
            self.write_changes(out, signals, true)?;
        }
        writeln!(out, "#{}\n1{CLK}", edge.clock * CLOCK_NS + CLOCK_NS / 2)?;
        self.clocks = edge.clock + 1;
        self.write_changes(out, signals, false)
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        // Viewers stop at the last time, which would hide the last values.
        writeln!(out, "#{}\n0{CLK}", self.clocks * CLOCK_NS)
    }
}
