//! `trace`: a register model, clock by clock.

mod cell;
mod csv;
mod heading;
mod rows;
mod samples;
mod signal;
pub mod table;
pub mod text;
mod vcd;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;
use std::str::FromStr;

use anyhow::{Context, Result, ensure};
use figure_four_dsp::model::Model;
use figure_four_dsp::{Settings, WordLength};
use figure_four_params::Control;

use crate::flags::{Controls, Flags};
use crate::input::Input;
use crate::output::Output;
use crate::report;
use samples::Samples;
use signal::{Edge, Signal};

/// A fault's own period, the one that heals it, and one that shows the result.
const PERIODS_PER_FAULT: u64 = 3;

#[derive(clap::Args)]
pub struct Trace {
    /// The input samples, one a period, where 1 is full scale
    #[arg(required_unless_present = "input", conflicts_with = "input")]
    numbers: Vec<String>,
    /// Take the samples from a text or audio file, or from standard input for -
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// The column of a table, by its heading or its number from 1
    #[arg(long, conflicts_with = "numbers")]
    column: Option<String>,
    /// The channel of an audio file, from 1 [default: 1]
    #[arg(long, value_name = "NUMBER", value_parser = count::<NonZeroUsize>, conflicts_with_all = ["numbers", "column"])]
    channel: Option<NonZeroUsize>,
    /// Add AMOUNT to the accumulator on a clock, counted from 0; may be repeated
    #[arg(long, value_name = "CLOCK:AMOUNT", value_parser = Fault::parse)]
    fault: Vec<Fault>,
    /// Run this many periods, holding the last input [default: until it and every fault have played out]
    #[arg(long, value_name = "COUNT", value_parser = count::<NonZeroU64>)]
    periods: Option<NonZeroU64>,
    /// Read and write numbers as whole LSBs; needs --word-length
    #[arg(long)]
    integers: bool,
    /// Write to a file instead of standard output
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    out: PathBuf,
    /// The kind of trace [default: vcd if the file's name ends in .vcd, else csv]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Replace the file if it exists
    #[arg(short, long)]
    force: bool,
    #[command(flatten)]
    flags: Flags<Trace>,
}

impl Controls for Trace {
    fn takes(control: Control) -> bool {
        matches!(control, Control::Circuit | Control::N | Control::WordLength | Control::Divider)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Csv,
    Vcd,
}

#[derive(Clone, Copy)]
struct Fault {
    clock: u64,
    amount: f64,
}

impl Fault {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let fault = text.split_once(':').and_then(|(clock, amount)| {
            Some(Self { clock: clock.trim().parse().ok()?, amount: cell::number(amount).ok()? })
        });
        fault.ok_or("expected a clock and an amount, such as 6:0.25")
    }
}

fn count<T: FromStr>(text: &str) -> Result<T, &'static str> {
    text.parse().or(Err("expected a whole number from 1"))
}

/// A format for traces.
trait Writer {
    /// Called once, with the signals as they stand before the first edge.
    fn start(&mut self, out: &mut dyn Write, signals: &[Signal]) -> io::Result<()>;

    fn edge(&mut self, out: &mut dyn Write, edge: Edge, signals: &[Signal]) -> io::Result<()>;

    fn finish(&mut self, _out: &mut dyn Write) -> io::Result<()> {
        Ok(())
    }
}

impl Trace {
    pub fn run(mut self) -> Result<()> {
        let sound = self.flags.sound(None)?;
        let settings = sound.settings();
        let lsb = match self.integers {
            true => Some(
                settings
                    .word_length
                    .lsb()
                    .context("--integers needs a --word-length from 8 to 24")?,
            ),
            false => None,
        };
        for fault in &mut self.fault {
            let end = self.periods.map_or(u64::MAX, |periods| {
                periods.get().saturating_mul(settings.factor.get() as u64)
            });
            ensure!(
                fault.clock < end,
                "--fault at clock {} comes after the last clock, {}",
                fault.clock,
                end - 1
            );
            fault.amount = cell::scale(fault.amount, lsb).context("--fault")?;
            ensure!(
                fault.amount == 0.0 || settings.word_length.round(fault.amount) != 0.0,
                "--fault at clock {} is too small for this word length: it rounds to 0",
                fault.clock
            );
        }
        let input = self.input.as_deref().map(Input::open).transpose()?;
        let mut output = Output::create(&self.out, self.force, input.as_ref())?;
        let samples = match input {
            Some(input) => samples::from_file(input, self.column.as_deref(), self.channel, lsb)?,
            None => samples::typed(&self.numbers, lsb)?,
        };

        let is_vcd =
            self.out.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("vcd"));
        let mut writer: Box<dyn Writer> =
            match self.format.map_or(is_vcd, |format| format == Format::Vcd) {
                true => Box::new(vcd::Vcd::new(settings)),
                false => Box::new(csv::Csv { lsb }),
            };
        let cannot_write = format!("cannot write {}", output.name);
        let written =
            self.write(settings, samples, writer.as_mut(), &mut output).and_then(|clipped| {
                output.commit()?;
                Ok(clipped)
            });
        match written {
            Ok(0) => {}
            Ok(clipped) => report::warning(format!(
                "{clipped} of the inputs were past full scale and were clipped"
            )),
            // `trace ... | head` has got all that it wanted.
            Err(Failure::Write(error)) if error.kind() == io::ErrorKind::BrokenPipe => {}
            Err(Failure::Write(error)) => return Err(error).context(cannot_write),
            Err(Failure::Read(error)) => return Err(error),
        }
        self.flags.warn_of_idle(&sound);
        Ok(())
    }

    /// Runs the circuit. Returns how many inputs its word clipped.
    fn write(
        &self,
        settings: Settings,
        samples: Samples,
        writer: &mut dyn Writer,
        out: &mut dyn Write,
    ) -> Result<u64, Failure> {
        let (factor, word) = (settings.factor.get() as u64, settings.word_length);
        let mut model = Model::from(settings.interpolator());
        let at_rest = signal::read(&model, settings, 0.0, 0.0, 0.0);
        let settled =
            self.fault.iter().map(|fault| (fault.clock / factor).saturating_add(PERIODS_PER_FAULT));
        let (mut end, mut input, mut clipped) = (settled.max().unwrap_or(0), 0.0, 0);
        let mut samples = samples.fuse();
        let mut faults = BTreeMap::<u64, f64>::new();
        for fault in &self.fault {
            *faults.entry(fault.clock).or_default() += fault.amount;
        }

        for period in 0..self.periods.map_or(u64::MAX, NonZeroU64::get) {
            match samples.next().transpose().map_err(Failure::Read)? {
                Some(sample) => {
                    input = word.convert(sample);
                    clipped += u64::from(word != WordLength::FULL && sample.abs() > 1.0);
                    // The output arrives at an input one period later.
                    end = end.max(period + 2);
                }
                None if self.periods.is_none() && period >= end => break,
                None => {}
            }
            // Only now, so that a file with no samples writes nothing.
            if period == 0 {
                writer.start(out, &at_rest)?;
            }
            for n in 0..factor {
                let edge = Edge { clock: period * factor + n, period, n };
                let fault = word.wrap(word.round(faults.remove(&edge.clock).unwrap_or(0.0)));
                let output = model.tick(input, fault);
                writer.edge(out, edge, &signal::read(&model, settings, input, fault, output))?;
            }
        }
        writer.finish(out)?;
        Ok(clipped)
    }
}

enum Failure {
    Read(anyhow::Error),
    Write(io::Error),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Write(error)
    }
}
