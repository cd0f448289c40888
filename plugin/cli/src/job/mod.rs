//! What `render` and `upsample` share: their files, and the loop from one to the other.

mod batch;
mod progress;

use std::io::{self, IsTerminal};
use std::mem;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use figure_four_dsp::range;
use figure_four_params::Sound;

use crate::audio::{self, Decoder, Depth, Spec, WavWriter};
use crate::input::Input;
use crate::output::{Exists, Output};
use crate::{idle, report};
use progress::Progress;

const DEFAULT_BPM: f64 = 120.0;
/// Bounds memory: `upsample` makes up to 64 frames of each.
const BLOCK_FRAMES: usize = 1024;

/// Extensions that promise something other than WAV.
const OTHER_FORMATS: [&str; 13] = [
    "aac", "aif", "aifc", "aiff", "caf", "flac", "m4a", "mp3", "mp4", "oga", "ogg", "opus", "w64",
];

pub fn usage(subcommand: &str) -> String {
    let start = format!("figure-four {subcommand} [OPTIONS]");
    format!("{start} <IN> <OUT>\n       {start} <IN>... <FOLDER>")
}

#[derive(clap::Args)]
pub struct Job {
    /// A WAV, AIFF, FLAC, MP3 or Ogg Vorbis file, or - for standard input
    #[arg(value_name = "IN")]
    source: PathBuf,
    /// The WAV file to write, or - for standard output. Or any more inputs, and then a folder
    #[arg(value_name = "OUT", required = true)]
    rest: Vec<PathBuf>,
    /// A factory preset, one of your own or a preset file; parameter flags override it
    #[arg(long, value_name = "NAME")]
    pub preset: Option<String>,
    /// The tempo that Error Sync follows; the file starts on a beat [default: 120]
    #[arg(long, value_name = "BPM", value_parser = tempo, allow_hyphen_values = true)]
    tempo: Option<f64>,
    /// The size of an output sample
    #[arg(long, default_value = "32")]
    bits: Depth,
    /// Replace OUT if it exists
    #[arg(short, long)]
    force: bool,
    /// Show no progress bar
    #[arg(short, long)]
    quiet: bool,
}

fn tempo(text: &str) -> Result<f64, &'static str> {
    let bpm = text
        .to_lowercase()
        .trim_end_matches("bpm")
        .trim()
        .parse()
        .ok();
    bpm.filter(|bpm| (1.0..=1000.0).contains(bpm))
        .ok_or("expected 1 to 1000 beats a minute")
}

/// Turns a file's samples into the output's, a block at a time.
pub trait Stage {
    /// Whether every frame keeps its number, so that the input's loops, cues and times stay true.
    const KEEPS_TIME: bool;

    /// Output frames per input frame.
    fn factor(&self) -> u32;

    /// A level that no sample passes, and that rounding must not pass either.
    fn ceiling_db(&self) -> Option<f32> {
        None
    }

    /// Appends to each channel of `output` what is ready after this input.
    fn process(&mut self, input: &mut [&mut [f32]], output: &mut [Vec<f32>]);

    /// Appends the rest.
    fn finish(&mut self, output: &mut [Vec<f32>]);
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
    pub fn run<S: Stage>(&self, build: impl Fn(Spec) -> Result<S> + Sync) -> Result<()> {
        let (target, more) = self.rest.split_last().context("no output was named")?;
        if target != "-" && target.is_dir() {
            let sources = [std::slice::from_ref(&self.source), more].concat();
            return batch::run(&sources, target, self.quiet, |source, target| {
                self.convert(source, target, true, &build)
            });
        }
        ensure!(
            more.is_empty(),
            "there is no folder {}; several inputs need a folder after them",
            target.display()
        );
        let warnings = self.convert(&self.source, target, false, &build)?;
        warnings.iter().for_each(report::warning);
        Ok(())
    }

    /// Makes one file, and returns its warnings.
    fn convert<S: Stage>(
        &self,
        source: &Path,
        target: &Path,
        is_batch: bool,
        build: impl Fn(Spec) -> Result<S>,
    ) -> Result<Vec<String>> {
        let input = Input::open(source)?;
        let output = self.create_output(target, &input, is_batch)?;
        let progress = Progress::of_input(&input, self.quiet || is_batch)?;
        let (name, is_file) = (input.name, output.is_file());
        let cannot_write = format!("cannot write {}", output.name);

        let mut decoder = Decoder::new(&name, input.source)?;
        let spec = decoder.spec;
        let mut stage = build(spec).with_context(|| format!("cannot process {name}"))?;
        let rate_hz = spec
            .rate_hz
            .checked_mul(stage.factor())
            .context("the output's rate is too high for WAV")?;
        let chunks = |decoder: &mut Decoder| match S::KEEPS_TIME {
            true => mem::take(&mut decoder.notes.chunks),
            false => Vec::new(),
        };
        let mut wav = WavWriter::new(
            output,
            Spec { rate_hz, ..spec },
            self.bits,
            chunks(&mut decoder),
        )
        .context(cannot_write.clone())?;
        if let Some(ceiling_db) = stage.ceiling_db() {
            wav.hold_under(ceiling_db);
        }

        let mut ready = vec![Vec::new(); spec.channels];
        let (mut frames, mut not_finite, mut too_loud) = (0, 0, 0);
        while let Some(mut batch) = decoder.next()? {
            for channel in &batch {
                let is_loud = |sample: &&f32| sample.is_finite() && !range::SAMPLE.contains(sample);
                too_loud += channel.iter().filter(is_loud).count();
                not_finite += channel.iter().filter(|sample| !sample.is_finite()).count();
            }
            let length = batch[0].len();
            for start in (0..length).step_by(BLOCK_FRAMES) {
                let range = start..length.min(start + BLOCK_FRAMES);
                let mut block: Vec<_> = batch
                    .iter_mut()
                    .map(|channel| &mut channel[range.clone()])
                    .collect();
                stage.process(&mut block, &mut ready);
                wav.drain(&mut ready)
                    .with_context(|| cannot_write.clone())?;
            }
            frames += length as u64;
            progress.show(frames / u64::from(spec.rate_hz));
        }
        stage.finish(&mut ready);
        let closing = chunks(&mut decoder);
        let loses_chunks = !is_file && !closing.is_empty();
        let clipping = wav
            .drain(&mut ready)
            .and_then(|()| wav.finish(closing))
            .context(cannot_write)?;

        let notes = decoder.notes.warnings.iter();
        let mut warnings: Vec<_> = notes.map(|warning| format!("{name}: {warning}")).collect();
        if not_finite > 0 {
            warnings.push(format!(
                "{not_finite} samples of {name} are NaN or infinite and were read as 0"
            ));
        }
        if too_loud > 0 {
            warnings.push(format!(
                "{too_loud} samples of {name} are beyond +60 dBFS and were read as 0; \
                 full scale in a float file is 1"
            ));
        }
        if loses_chunks {
            warnings.push(format!(
                "the loops, cues or tags at the end of {name} cannot follow a stream; \
                 name a file to keep them"
            ));
        }
        warnings.extend(clipping.map(|clipping| match is_batch {
            true => format!("{}: {clipping}", target.display()),
            false => clipping.to_string(),
        }));
        Ok(warnings)
    }

    fn create_output(&self, target: &Path, input: &Input, is_batch: bool) -> Result<Output> {
        let output = Output::create(target, self.force, Some(input)).map_err(|error| {
            // `render *.wav` on two files names the second as the output.
            match error.is::<Exists>() && !is_batch && audio::is_foreign_recording(target) {
                true => anyhow!(
                    "cannot write {}: it exists, and holds audio from elsewhere; to process both \
                     files, name a folder after them, or else choose another name",
                    target.display()
                ),
                false => error,
            }
        })?;
        let extension = target.extension().unwrap_or_default();
        if OTHER_FORMATS
            .iter()
            .any(|other| extension.eq_ignore_ascii_case(other))
        {
            let name = target.with_extension("wav");
            bail!(
                "cannot write {}: the output is always WAV; name it {}",
                output.name,
                name.display()
            );
        }
        let to_terminal = target.as_os_str() == "-" && io::stdout().is_terminal();
        ensure!(
            !to_terminal,
            "cannot write audio to a terminal; name a file, or pipe it on"
        );
        Ok(output)
    }
}
