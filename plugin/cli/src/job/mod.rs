//! What `render` and `upsample` share: their files, and the way from one to the other.
//!
//! A job is first planned, then measured if it has a loudness to reach, and then written.

mod batch;
mod chain;
mod delivery;
mod loudness;
mod meter;
mod plan;
mod programme;
mod progress;
mod resampler;
mod summary;
mod survey;
mod write;

use std::path::PathBuf;

use anyhow::Result;
use figure_four_params::{Control, Sound};

pub use chain::Stage;
pub use delivery::Delivery;

use crate::audio::Spec;
use crate::flags::{Controls, Flags};
use crate::writer::{Container, Depth};
use crate::{idle, report};
use plan::{Plan, Track};
use programme::Programme;
use write::Outcome;

const DEFAULT_BPM: f64 = 120.0;

pub fn usage(subcommand: &str) -> String {
    let start = format!("figure-four {subcommand} [OPTIONS]");
    format!("{start} <IN> <OUT>\n       {start} <IN>... <FOLDER>")
}

#[derive(clap::Args)]
pub struct Job {
    /// The WAV, AIFF, CAF, FLAC, M4A, MP3 or Ogg Vorbis file to read, or - for standard input
    #[arg(value_name = "IN")]
    source: PathBuf,
    /// The WAV or FLAC file to write, or - for standard output. To process several files, name them
    /// all and then a folder. The folder is made if its name ends in a slash
    #[arg(value_name = "OUT", required = true)]
    rest: Vec<PathBuf>,
    /// Start from a factory preset, one of your own, or a preset file. Parameter flags override it
    #[arg(long, value_name = "NAME")]
    pub preset: Option<String>,
    /// Set the tempo that Error Sync follows. The file starts on a beat [default: 120]
    #[arg(long, value_name = "BPM", value_parser = tempo, allow_hyphen_values = true)]
    tempo: Option<f64>,
    /// Press Inject at this time in the input, which adds one fault of the size that --error sets.
    /// Repeat the flag for more faults
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_hyphen_values = true)]
    inject_at: Vec<f64>,
    /// Write this format [default: FLAC if OUT ends in .flac, and otherwise WAV]
    #[arg(long, ignore_case = true)]
    format: Option<Container>,
    /// Write samples of this many bits [default: 32 for WAV, and 24 for FLAC]
    #[arg(long)]
    bits: Option<Depth>,
    /// Replace an output that exists already
    #[arg(short, long)]
    force: bool,
    /// Do not show a progress bar
    #[arg(short, long)]
    quiet: bool,
}

/// A number as people type it, with or without one of these units.
fn typed_number(text: &str, units: &[&str]) -> Option<f64> {
    let text = text.trim().to_lowercase().replace('−', "-").replace(',', ".");
    let number = units.iter().find_map(|unit| text.strip_suffix(unit)).unwrap_or(&text);
    number.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

fn tempo(text: &str) -> Result<f64, &'static str> {
    let bpm = typed_number(text, &["bpm"]).filter(|bpm| (1.0..=1000.0).contains(bpm));
    bpm.ok_or("expected 1 to 1000 beats a minute")
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    // A comma could as well stand between two times.
    let seconds = typed_number(text, &["s"]).filter(|&it| it >= 0.0 && !text.contains(','));
    seconds
        .ok_or("expected the seconds from the start, such as 1.5; repeat the flag for more times")
}

impl Job {
    pub fn tempo_bpm(&self) -> f64 {
        self.tempo.unwrap_or(DEFAULT_BPM)
    }

    /// Warns of each flag that was given and could not change `sound`.
    pub fn warn_of_idle(&self, flags: &Flags<impl Controls>, sound: &Sound) {
        let injects = !self.inject_at.is_empty();
        flags.warn_of_idle(sound, injects);
        if let Some(reason) = idle::reason(Control::Inject, sound, true).filter(|_| injects) {
            report::warning(format!("--inject-at had no effect: {reason}"));
        }
        if let Some(reason) = self.tempo.and(idle::tempo_reason(sound)) {
            report::warning(format!("--tempo had no effect: {reason}"));
        }
    }

    /// Streams the inputs through the stages that `build` makes.
    pub fn run<S: Stage>(
        &self,
        delivery: &Delivery,
        build: impl Fn(Spec) -> Result<S> + Sync,
    ) -> Result<()> {
        let plan = Plan::new(self, delivery)?;
        let side_by_side = plan.is_batch() && !delivery.album;
        let convert = |tracks: Vec<Track>| {
            let quiet = self.quiet || side_by_side;
            convert(Programme::new(tracks, &build, delivery, &self.inject_at, quiet)?, &plan)
        };
        match side_by_side {
            true => batch::run(&plan, self.quiet, |track| convert(vec![track]))?,
            false => convert(plan.tracks()?)?.iter().try_for_each(Outcome::show)?,
        }
        if delivery.dither && plan.format.depth == Depth::Float32 {
            report::warning("--dither had no effect: it needs --bits 16 or 24");
        }
        Ok(())
    }
}

/// Makes the files of one programme. If one of them fails, none appears.
fn convert<S: Stage>(mut programme: Programme<S>, plan: &Plan) -> Result<Vec<Outcome>> {
    let written = match programme.delivery.loudness {
        Some(target_lufs) => loudness::reach(&mut programme, plan, target_lufs)?,
        None => {
            let gain_db = programme.delivery.gain.unwrap_or(0.0);
            write::run(&mut programme, plan, gain_db)?
        }
    };
    written.commit()
}
