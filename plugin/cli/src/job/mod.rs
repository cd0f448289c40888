//! What `render` and `upsample` share: their files, and the way from one to the other.

mod batch;
mod carried;
mod delivery;
mod loudness;
mod meter;
mod pass;
mod plan;
mod progress;
mod summary;
mod write;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use figure_four_params::Sound;

pub use delivery::Delivery;
pub use pass::Stage;

use crate::audio::Spec;
use crate::writer::Depth;
use crate::{idle, report};
use pass::Setup;
use plan::Plan;
use progress::Progress;
use summary::Summary;

const DEFAULT_BPM: f64 = 120.0;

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
        if delivery.dither
            && plan::format(self, (!is_batch).then_some(target)).depth == Depth::Float32
        {
            report::warning("--dither had no effect: it needs --bits 16 or 24");
        }
        Ok(())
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
        let (mut input, plan) = Plan::new(self, source, target, is_batch)?;
        if plan.format.is_flac() || delivery.rereads() {
            input.make_rereadable()?;
        }
        let mut setup = Setup {
            progress: Progress::of_input(&input, self.quiet || is_batch)?,
            input,
            build: &build,
            depth: plan.format.depth,
            delivery,
        };
        let gain_db = match delivery.loudness {
            Some(target_lufs) => loudness::find_gain(&mut setup, target_lufs)?,
            None => 0.0,
        };
        write::run(plan, &mut setup, gain_db)
    }
}
