//! `trace`: a register model, clock by clock.

mod cell;
mod csv;
mod heading;
mod plot;
mod rows;
mod samples;
mod signal;
mod stimuli;
pub mod table;
pub mod text;
mod vcd;

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::num::{NonZeroU64, NonZeroUsize};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, Result, ensure};
use figure_four_dsp::Settings;
use figure_four_dsp::model::Model;
use figure_four_params::{Control, Sound};

use crate::flags::{Controls, Flags};
use crate::input::Input;
use crate::output::Output;
use crate::report;
use plot::Record;
use samples::Samples;
use signal::{Edge, Signal};
use stimuli::{Stimuli, Stimulus};

#[derive(clap::Args)]
pub struct Trace {
    /// The input samples, one for each period. Full scale is 1
    #[arg(required_unless_present = "input", conflicts_with = "input")]
    numbers: Vec<String>,
    /// Read the samples from a text or audio file. The name - means standard input
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Read this column of a table. Give its heading, or its number counted from 1
    #[arg(long, conflicts_with = "numbers")]
    column: Option<String>,
    /// Read this channel of an audio file, counted from 1 [default: 1]
    #[arg(long, value_name = "NUMBER", value_parser = count::<NonZeroUsize>, conflicts_with_all = ["numbers", "column"])]
    channel: Option<NonZeroUsize>,
    /// Add AMOUNT to the accumulator (in Fig. 3, the adder) on this clock, counted from 0. Repeat
    /// the flag for more faults
    #[arg(long, value_name = "CLOCK:AMOUNT", value_parser = Fault::parse)]
    fault: Vec<Fault>,
    /// Run for this many periods, and hold the last sample if the input is shorter [default: until
    /// the input and every fault have played out]
    #[arg(long, value_name = "COUNT", value_parser = count::<NonZeroU64>)]
    periods: Option<NonZeroU64>,
    /// Read and write numbers as whole counts of the least significant bit (LSB). This needs
    /// --word-length
    #[arg(long)]
    integers: bool,
    /// Write the trace to this file instead of standard output
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    out: PathBuf,
    /// Write a table (csv) or a dump for waveform viewers (vcd) [default: vcd if the file's name
    /// ends in .vcd, and csv otherwise]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    /// Also draw the output and the error of all four circuits, on the same input and faults
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// Replace the trace's file and the plot's file if they exist
    #[arg(short, long)]
    force: bool,
    #[command(flatten)]
    flags: Flags<Trace>,
}

impl Controls for Trace {
    fn takes(control: Control) -> bool {
        matches!(control, Control::Circuit | Control::N | Control::WordLength | Control::Divider)
    }

    /// A trace shows the patent's divider, as the Verilog does, whatever the plugin starts with.
    fn default_value(control: Control) -> f64 {
        match control {
            Control::Divider => {
                control.scale().parse("Truncate").expect("it is one of the choices")
            }
            _ => control.default_value(),
        }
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
    pub fn run(self) -> Result<()> {
        let mut sound = self.flags.sound(None)?;
        let settings = sound.settings();
        let lsb = settings.word_length.lsb().filter(|_| self.integers);
        ensure!(lsb.is_some() || !self.integers, "--integers needs a --word-length from 8 to 24");
        let faults = self.faults(settings, lsb)?;
        let input = self.input.as_deref().map(Input::open).transpose()?;
        let mut output = Output::create(&self.out, self.force, input.as_ref())?;
        let plot_file = self.plot_file(input.as_ref())?;
        let caption = self.caption(&sound, input.as_ref());
        let samples = match input {
            Some(input) => samples::from_file(input, self.column.as_deref(), self.channel, lsb)?,
            None => samples::typed(&self.numbers, lsb)?,
        };

        let is_vcd = has_extension(&self.out, "vcd");
        let mut writer: Box<dyn Writer> =
            match self.format.map_or(is_vcd, |format| format == Format::Vcd) {
                true => Box::new(vcd::Vcd::new(settings)),
                false => Box::new(csv::Csv { lsb }),
            };
        let mut listed = Model::from(settings.interpolator());
        let mut plot = plot_file.map(|file| (file, Record::new(settings.interpolator())));
        let mut stimuli = Stimuli::new(samples, faults, settings, self.periods, self.integers);
        let cannot_write = format!("cannot write {}", output.name);
        let at_rest = signal::read(&listed, settings, 0.0, 0.0, 0.0);
        let mut has_reader = true;

        while (has_reader || plot.is_some())
            && let Some(Stimulus { edge, input, fault }) = stimuli.next()?
        {
            if let Some((_, record)) = &mut plot {
                record.tick(input, fault);
            }
            // Only now, so that a file with no samples writes nothing.
            if edge.clock == 0 {
                writer.start(&mut output, &at_rest).context(cannot_write.clone())?;
            }
            if has_reader {
                let level = listed.tick(input, fault);
                let signals = signal::read(&listed, settings, input, fault, level);
                has_reader = was_read(writer.edge(&mut output, edge, &signals), &cannot_write)?;
            }
        }

        // Both files are written out before either gets its name, so a full disk leaves neither.
        was_read(writer.finish(&mut output).and_then(|()| output.flush()), &cannot_write)?;
        if let Some((mut file, record)) = plot {
            let cannot_write = format!("cannot write {}", file.name);
            let svg = plot::draw(&record, &caption, lsb)?;
            file.write_all(svg.as_bytes()).and_then(|()| file.commit()).context(cannot_write)?;
            // The plot has circuits with a divider, whichever one is listed.
            sound.set_text(Control::Circuit, "4")?;
        }
        was_read(output.commit(), &cannot_write)?;
        if let clipped @ 1.. = stimuli.clipped {
            report::warning(format!(
                "{clipped} of the inputs were past full scale and were clipped"
            ));
        }
        self.flags.warn_of_idle(&sound, false);
        Ok(())
    }

    /// The sum of the faults on each clock that has any, in units of full scale.
    fn faults(&self, settings: Settings, lsb: Option<f64>) -> Result<BTreeMap<u64, f64>> {
        let periods = self.periods.map_or(u64::MAX, NonZeroU64::get);
        let last = periods.saturating_mul(settings.factor.get() as u64) - 1;
        let mut faults = BTreeMap::new();
        for &Fault { clock, amount } in &self.fault {
            ensure!(clock <= last, "--fault at clock {clock} comes after the last clock, {last}");
            let amount = cell::scale(amount, lsb).context("--fault")?;
            ensure!(
                amount == 0.0 || settings.word_length.round(amount) != 0.0,
                "--fault at clock {clock} is too small for this word length: it rounds to 0"
            );
            *faults.entry(clock).or_default() += amount;
        }
        Ok(faults)
    }

    fn plot_file(&self, input: Option<&Input>) -> Result<Option<Output>> {
        let Some(path) = &self.plot else { return Ok(None) };
        ensure!(
            has_extension(path, "svg"),
            "--plot draws SVG, so its file's name must end in .svg"
        );
        ensure!(
            !has_extension(&self.out, "svg"),
            "--out gets the table, not the plot; give it a name that ends in .csv or .vcd"
        );
        Output::create(path, self.force, input).map(Some)
    }

    /// The line under the plot's title.
    fn caption(&self, sound: &Sound, input: Option<&Input>) -> String {
        let mut caption = format!("N = {}, ", sound.text(Control::N));
        caption += &match sound.settings().word_length.bits() {
            Some(bits) => format!("{bits} bits, divider on {}.", sound.text(Control::Divider)),
            None => "floating point.".to_owned(),
        };
        if let Some(input) = input {
            let name = Path::new(&input.name).file_name().unwrap_or_default().display();
            caption += &match (&self.column, self.channel) {
                (Some(column), _) => format!(" Input: {name}, column {column}."),
                (_, Some(channel)) => format!(" Input: {name}, channel {channel}."),
                _ => format!(" Input: {name}."),
            };
        }
        caption
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// Whether a write reached a reader. `trace ... | head` has got all that it wanted, which is no error.
fn was_read(written: io::Result<()>, cannot_write: &str) -> Result<bool> {
    match written {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(false),
        written => written.map(|()| true).with_context(|| cannot_write.to_owned()),
    }
}
