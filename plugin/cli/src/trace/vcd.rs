//! A trace as a value change dump (IEEE 1364), for waveform viewers and test benches.
//!
//! Stimuli change on the falling edge of `clk`, and the circuit answers on the rising one.

use std::io::{self, Write};

use figure_four_dsp::Settings;
use vcd::{IdCode, ReferenceIndex, SimulationCommand, TimescaleUnit, VarType};

use super::Writer;
use super::signal::{Edge, Kind, Signal};

/// The dump's time for one clock. It stands for 1/(N·f0), whatever that is.
const CLOCK_NS: u64 = 10;
const CLK: IdCode = IdCode::FIRST;

type Dump<'a> = vcd::Writer<&'a mut dyn Write>;

pub struct Vcd {
    settings: Settings,
    /// Each signal's code, and its value as last written.
    signals: Vec<(IdCode, Signal)>,
    clocks: u64,
}

impl Vcd {
    pub fn new(settings: Settings) -> Self {
        Self { settings, signals: Vec::new(), clocks: 0 }
    }

    /// A vector's width and the weight of its last bit. `None` for a real.
    fn vector(&self, signal: &Signal) -> Option<(u32, f64)> {
        let word = self.settings.word_length;
        match signal.kind {
            Kind::Counter { bits } => Some((bits, 1.0)),
            // A fault spans the accumulator's range, and the input is given the same width.
            Kind::Stimulus => Some((word.bits()? + 1, word.lsb()?)),
            Kind::Word { guard_bits } => Some((word.bits()? + guard_bits, word.lsb()?)),
        }
    }

    /// Takes the new values of the stimuli, or of the rest, and writes those that changed or `all`.
    fn update(
        &mut self,
        dump: &mut Dump,
        signals: &[Signal],
        stimuli: bool,
        all: bool,
    ) -> io::Result<()> {
        for (index, new) in signals.iter().enumerate() {
            let (code, old) = self.signals[index];
            let signal = if (new.kind == Kind::Stimulus) == stimuli { *new } else { old };
            self.signals[index].1 = signal;
            match self.vector(&signal) {
                _ if signal == old && !all => {}
                Some((bits, lsb)) => {
                    let word = (signal.value / lsb) as i64;
                    dump.change_vector(
                        code,
                        (0..bits).rev().map(|bit| (word >> bit & 1 == 1).into()),
                    )?
                }
                // `change_real` never uses an exponent, and its rows of zeros overflow parsers.
                None => writeln!(dump.writer(), "r{:?} {code}", signal.value)?,
            }
        }
        Ok(())
    }
}

impl Writer for Vcd {
    fn start(&mut self, out: &mut dyn Write, signals: &[Signal]) -> io::Result<()> {
        let (figure, n) = (self.settings.circuit.figure(), self.settings.factor.get());
        let bits = self.settings.word_length.bits();
        let word = bits.map_or("Full".to_owned(), |bits| format!("{bits} bits"));
        let mut dump = Dump::new(out);
        dump.version(concat!("figure-four ", env!("CARGO_PKG_VERSION")))?;
        dump.comment(&format!("Fig. {figure}, N = {n}, word length {word}"))?;
        dump.timescale(1, TimescaleUnit::NS)?;
        dump.add_module(&format!("fig{figure}"))?;
        dump.var_def(VarType::Wire, 1, CLK, "clk", None)?;
        dump.var_def(VarType::Wire, 1, CLK.next(), "f0_enable", None)?;
        for signal in signals {
            let code = match self.vector(signal) {
                Some((bits, _)) => {
                    let range = ReferenceIndex::Range(bits as i32 - 1, 0);
                    dump.add_var(VarType::Wire, bits, &signal.name(), Some(range))?
                }
                None => dump.add_var(VarType::Real, 64, &signal.name(), None)?,
            };
            self.signals.push((code, *signal));
        }
        dump.upscope()?;
        dump.enddefinitions()
    }

    fn edge(&mut self, out: &mut dyn Write, edge: Edge, signals: &[Signal]) -> io::Result<()> {
        let (mut dump, is_first) = (Dump::new(out), edge.clock == 0);
        dump.timestamp(edge.clock * CLOCK_NS)?;
        if is_first {
            dump.begin(SimulationCommand::Dumpvars)?;
        }
        dump.change_scalar(CLK, false)?;
        if edge.n <= 1 {
            dump.change_scalar(CLK.next(), edge.n == 0)?;
        }
        self.update(&mut dump, signals, true, is_first)?;
        if is_first {
            dump.end()?;
        }
        dump.timestamp(edge.clock * CLOCK_NS + CLOCK_NS / 2)?;
        dump.change_scalar(CLK, true)?;
        self.clocks = edge.clock + 1;
        self.update(&mut dump, signals, false, false)
    }

    fn finish(&mut self, out: &mut dyn Write) -> io::Result<()> {
        // Viewers stop at the last time, which would hide the last values.
        let mut dump = Dump::new(out);
        dump.timestamp(self.clocks * CLOCK_NS)?;
        dump.change_scalar(CLK, false)
    }
}
