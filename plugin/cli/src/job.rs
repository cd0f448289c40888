//! What `render` and `upsample` share: their files, and the loop from one to the other.

use std::fs::File;
use std::io::{self, IsTerminal, Seek};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::audio::{Decoder, Depth, Spec, WavWriter};
use crate::input::Input;
use crate::output::Output;
use crate::report;

/// Bounds memory: `upsample` makes up to 64 frames of each.
const BLOCK_FRAMES: usize = 1024;

/// Extensions that promise something other than WAV.
const OTHER_FORMATS: [&str; 13] = [
    "aac", "aif", "aifc", "aiff", "caf", "flac", "m4a", "mp3", "mp4", "oga", "ogg", "opus", "w64",
];

#[derive(clap::Args)]
pub struct Job {
    /// A WAV, AIFF, FLAC, MP3 or Ogg Vorbis file, or - for standard input
    #[arg(value_name = "IN")]
    source: PathBuf,
    /// The WAV file to write, or - for standard output
    #[arg(value_name = "OUT")]
    target: PathBuf,
    /// A factory preset, one of your own or a preset file; parameter flags override it
    #[arg(long, value_name = "NAME")]
    pub preset: Option<String>,
    /// The tempo that Error Sync follows; the file starts on a beat
    #[arg(long, value_name = "BPM", default_value = "120", value_parser = tempo, allow_hyphen_values = true)]
    pub tempo: f64,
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
    /// Output frames per input frame.
    fn factor(&self) -> u32;

    /// Appends to each channel of `output` what is ready after this input.
    fn process(&mut self, input: &mut [&mut [f32]], output: &mut [Vec<f32>]);

    /// Appends the rest.
    fn finish(&mut self, output: &mut [Vec<f32>]);
}

impl Job {
    /// Streams the input through the stage that `build` makes for it.
    pub fn run<S: Stage>(&self, build: impl FnOnce(Spec) -> Result<S>) -> Result<()> {
        let input = Input::open(&self.source)?;
        let output = self.create_output(&input)?;
        let progress = Progress::new(&input, self.quiet)?;
        let source_name = input.name.clone();
        let cannot_write = format!("cannot write {}", output.name);

        let mut decoder = Decoder::new(input)?;
        let spec = decoder.spec();
        let mut stage = build(spec).with_context(|| format!("cannot process {source_name}"))?;
        let rate_hz = spec
            .rate_hz
            .checked_mul(stage.factor())
            .context("the output's rate is too high for WAV")?;
        let mut wav = WavWriter::new(output, Spec { rate_hz, ..spec }, self.bits)
            .context(cannot_write.clone())?;

        let mut ready = vec![Vec::new(); spec.channels];
        let (mut frames, mut not_finite) = (0, 0);
        while let Some(mut batch) = decoder.next()? {
            let length = batch[0].len();
            for start in (0..length).step_by(BLOCK_FRAMES) {
                let range = start..length.min(start + BLOCK_FRAMES);
                let mut block: Vec<_> = batch
                    .iter_mut()
                    .map(|channel| &mut channel[range.clone()])
                    .collect();
                for channel in &block {
                    not_finite += channel.iter().filter(|sample| !sample.is_finite()).count();
                }
                stage.process(&mut block, &mut ready);
                wav.drain(&mut ready)
                    .with_context(|| cannot_write.clone())?;
            }
            frames += length as u64;
            progress.show(frames / u64::from(spec.rate_hz));
        }
        stage.finish(&mut ready);
        let clipping = wav
            .drain(&mut ready)
            .and_then(|()| wav.finish())
            .context(cannot_write)?;

        drop(progress);
        if not_finite > 0 {
            report::warning(format!(
                "{not_finite} samples of {source_name} are NaN or infinite and were read as 0"
            ));
        }
        if let Some(clipping) = clipping {
            report::warning(clipping);
        }
        Ok(())
    }

    fn create_output(&self, input: &Input) -> Result<Output> {
        let output = Output::create(&self.target, self.force, Some(input))?;
        let extension = self.target.extension().unwrap_or_default();
        if OTHER_FORMATS
            .iter()
            .any(|other| extension.eq_ignore_ascii_case(other))
        {
            let name = self.target.with_extension("wav");
            bail!(
                "cannot write {}: the output is always WAV; name it {}",
                output.name,
                name.display()
            );
        }
        let to_terminal = self.target.as_os_str() == "-" && io::stdout().is_terminal();
        ensure!(
            !to_terminal,
            "cannot write audio to a terminal; name a file, or pipe it on"
        );
        Ok(output)
    }
}

/// A bar on a terminal. It follows the bytes read, since not every format states its length.
struct Progress {
    bar: ProgressBar,
    file: Option<File>,
}

impl Progress {
    fn new(input: &Input, quiet: bool) -> Result<Self> {
        let (bar, template, file) = match &input.file {
            _ if quiet => (ProgressBar::hidden(), "", None),
            Some((size, file)) => (
                ProgressBar::new(*size),
                "{wide_bar} {percent:>3} %, {eta} left",
                Some(file.try_clone()?),
            ),
            None => (
                ProgressBar::no_length(),
                "{spinner} {pos} s of audio done",
                None,
            ),
        };
        let bar = bar
            .with_style(ProgressStyle::with_template(template)?)
            .with_finish(ProgressFinish::AndClear);
        Ok(Self { bar, file })
    }

    fn show(&self, seconds: u64) {
        if !self.bar.is_hidden() {
            let bytes = self
                .file
                .as_ref()
                .and_then(|mut file| file.stream_position().ok());
            self.bar.set_position(bytes.unwrap_or(seconds));
        }
    }
}
