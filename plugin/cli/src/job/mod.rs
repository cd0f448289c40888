//! What `render` and `upsample` share: their files, and the way from one to the other.

mod batch;
mod carried;
mod delivery;
mod loudness;
mod meter;
mod pass;
mod progress;
mod summary;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use figure_four_params::Sound;

pub use delivery::Delivery;
pub use pass::Stage;

use crate::audio::Spec;
use crate::input::Input;
use crate::metadata::Tags;
use crate::output::{Exists, Output};
use crate::writer::{self, Depth, Writer};
use crate::{idle, report};
use carried::Carried;
use meter::Meter;
use pass::{Pass, Setup};
use progress::Progress;
use summary::Summary;

const DEFAULT_BPM: f64 = 120.0;

/// Extensions that promise something other than WAV or FLAC.
const OTHER_FORMATS: [&str; 12] =
    ["aac", "aif", "aifc", "aiff", "caf", "m4a", "mp3", "mp4", "oga", "ogg", "opus", "w64"];

pub fn usage(subcommand: &str) -> String {
    let start = format!("figure-four {subcommand} [OPTIONS]");
    format!("{start} <IN> <OUT>\n       {start} <IN>... <FOLDER>")
}

#[derive(clap::Args)]
pub struct Job {
    /// A WAV, AIFF, CAF, FLAC, M4A, MP3 or Ogg Vorbis file, or - for standard input
    #[arg(value_name = "IN")]
    source: PathBuf,
    /// The WAV or FLAC file to write, or - for standard output. Or any more inputs, and then a folder
    #[arg(value_name = "OUT", required = true)]
    rest: Vec<PathBuf>,
    /// A factory preset, one of your own or a preset file; parameter flags override it
    #[arg(long, value_name = "NAME")]
    pub preset: Option<String>,
    /// The tempo that Error Sync follows; the file starts on a beat [default: 120]
    #[arg(long, value_name = "BPM", value_parser = tempo, allow_hyphen_values = true)]
    tempo: Option<f64>,
    /// The size of an output sample [default: 32, or 24 for FLAC]
    #[arg(long)]
    bits: Option<Depth>,
    /// Replace OUT if it exists
    #[arg(short, long)]
    force: bool,
    /// Show no progress bar
    #[arg(short, long)]
    quiet: bool,
}

fn tempo(text: &str) -> Result<f64, &'static str> {
    let bpm = text.to_lowercase().trim_end_matches("bpm").trim().parse().ok();
    bpm.filter(|bpm| (1.0..=1000.0).contains(bpm)).ok_or("expected 1 to 1000 beats a minute")
}

/// What there is to say about a file that was made.
struct Outcome {
    warnings: Vec<String>,
    summary: Option<Summary>,
}

impl Outcome {
    fn show(self) {
        self.warnings.iter().for_each(report::warning);
        self.summary.iter().for_each(Summary::show);
    }
}

fn is_flac(target: &Path) -> bool {
    target.extension().is_some_and(|it| it.eq_ignore_ascii_case("flac"))
}

impl Job {
    pub fn tempo_bpm(&self) -> f64 {
        self.tempo.unwrap_or(DEFAULT_BPM)
    }

    /// Warns if a tempo was given that could not change `sound`.
    pub fn warn_of_idle(&self, sound: &Sound) {
        if let Some(reason) = self.tempo.and(idle::tempo_reason(sound)) {
            report::warning(format!("--tempo had no effect: {reason}"));
        }
    }

    /// Streams each input through the stage that `build` makes for it.
    pub fn run<S: Stage>(
        &self,
        delivery: &Delivery,
        build: impl Fn(Spec) -> Result<S> + Sync,
    ) -> Result<()> {
        let (target, more) = self.rest.split_last().context("no output was named")?;
        let is_batch = target != "-" && target.is_dir();
        if is_batch {
            let sources = [std::slice::from_ref(&self.source), more].concat();
            batch::run(&sources, target, self.quiet, |source, target| {
                self.convert(source, target, true, delivery, &build)
            })?;
        } else {
            ensure!(
                more.is_empty(),
                "there is no folder {}; several inputs need a folder after them",
                target.display()
            );
            self.convert(&self.source, target, false, delivery, &build)?.show();
        }
        if delivery.dither && self.depth(!is_batch && is_flac(target)) == Depth::Float32 {
            report::warning("--dither had no effect: it needs --bits 16 or 24");
        }
        Ok(())
    }

    fn depth(&self, is_flac: bool) -> Depth {
        self.bits.unwrap_or(if is_flac { Depth::Int24 } else { Depth::Float32 })
    }

    /// Makes one file.
    fn convert<S: Stage>(
        &self,
        source: &Path,
        target: &Path,
        is_batch: bool,
        delivery: &Delivery,
        build: impl Fn(Spec) -> Result<S>,
    ) -> Result<Outcome> {
        let mut input = Input::open(source)?;
        let mut output = self.create_output(target, &input, is_batch)?;
        let (name, is_file, is_flac) = (input.name.clone(), output.is_file(), is_flac(target));
        let (output_name, depth) = (output.name.clone(), self.depth(is_flac));
        let mut carried = Carried::new(S::KEEPS_TIME, is_flac);
        let cannot_write = || format!("cannot write {output_name}");
        if is_flac || delivery.rereads() {
            input.make_rereadable()?;
        }
        let file = input.file.as_ref().filter(|_| is_flac);
        let tags = file.map(|file| Tags::read(file, &mut carried.notes));
        let mut setup = Setup {
            progress: Progress::of_input(&input, self.quiet || is_batch)?,
            input,
            build: &build,
            depth,
            delivery,
        };
        let gain_db = match delivery.loudness {
            Some(target_lufs) => loudness::find_gain(&mut setup, target_lufs)?,
            None => 0.0,
        };

        let mut pass = Pass::start(&mut setup, gain_db)?;
        let spec = pass.output_spec()?;
        let opening = carried.chunks(&mut pass.decoder.notes.chunks);
        let mut writer =
            Writer::new(&mut output, spec, depth, tags, opening).with_context(cannot_write)?;
        let mut meters = delivery.reports().then(|| [spec; 2].map(|spec| Meter::new(spec, true)));
        let (before, after) = meters.as_mut().map(|[before, after]| (before, after)).unzip();
        let mut played =
            pass.play(before, after, |samples| writer.write(samples).with_context(cannot_write))?;
        let closing = carried.chunks(&mut played.notes.chunks);
        let loses_chunks = !is_file && !closing.is_empty();
        writer.finish(closing).with_context(cannot_write)?;
        output.commit().with_context(cannot_write)?;

        let notes = carried.into_notes(spec);
        let notes = played.notes.warnings.iter().chain(&notes);
        let mut warnings: Vec<_> = notes.map(|warning| format!("{name}: {warning}")).collect();
        warnings.extend(played.bad_samples.warnings(&name));
        if loses_chunks {
            warnings.push(format!(
                "the loops, cues or tags at the end of {name} cannot follow a stream; \
                 name a file to keep them"
            ));
        }
        warnings.extend(played.quantiser.clipping(!is_flac).map(|clipping| match is_batch {
            true => format!("{}: {clipping}", target.display()),
            false => clipping,
        }));
        let summary = meters.map(|meters| Summary {
            names: [name, output_name],
            meters,
            gain_db,
            losses_db: played.losses_db,
            as_json: delivery.json,
            is_on_stdout: target != "-",
        });
        Ok(Outcome { warnings, summary })
    }

    fn create_output(&self, target: &Path, input: &Input, is_batch: bool) -> Result<Output> {
        let output = Output::create(target, self.force, Some(input)).map_err(|error| {
            // `render *.wav` on two files names the second as the output.
            match error.is::<Exists>() && !is_batch && writer::is_foreign_recording(target) {
                true => anyhow!(
                    "cannot write {}: it exists, and holds audio from elsewhere; to process both \
                     files, name a folder after them, or else choose another name",
                    target.display()
                ),
                false => error,
            }
        })?;
        let extension = target.extension().unwrap_or_default();
        if OTHER_FORMATS.iter().any(|other| extension.eq_ignore_ascii_case(other)) {
            let name = target.with_extension("wav");
            bail!(
                "cannot write {}: the output is WAV or FLAC; name it {}",
                output.name,
                name.display()
            );
        }
        if is_flac(target) {
            let cannot_write = format!("cannot write {}", output.name);
            ensure!(
                self.bits != Some(Depth::Float32),
                "{cannot_write}: FLAC holds no floats; use --bits 24 or 16, or name a WAV file"
            );
            ensure!(output.is_file(), "{cannot_write}: FLAC needs a file, not a pipe or a device");
        }
        let to_terminal = target.as_os_str() == "-" && io::stdout().is_terminal();
        ensure!(!to_terminal, "cannot write audio to a terminal; name a file, or pipe it on");
        Ok(output)
    }
}
