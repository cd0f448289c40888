//! Decides what is written where, and refuses what cannot be, before any sound is played.

use std::io::{self, IsTerminal};
use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};

use super::Job;
use crate::input::Input;
use crate::output::{Exists, Output};
use crate::writer::{self, Container, Depth, Format};

/// Extensions that promise something other than WAV or FLAC.
const OTHER_FORMATS: [&str; 12] =
    ["aac", "aif", "aifc", "aiff", "caf", "m4a", "mp3", "mp4", "oga", "ogg", "opus", "w64"];

pub struct Plan {
    pub output: Output,
    pub format: Format,
    pub is_batch: bool,
    pub is_stdout: bool,
}

/// The format of the file `target`, or else of the files in a folder.
pub fn format(job: &Job, target: Option<&Path>) -> Format {
    match target.and_then(Path::extension).is_some_and(|it| it.eq_ignore_ascii_case("flac")) {
        true => Format { container: Container::Flac, depth: job.bits.unwrap_or(Depth::Int24) },
        false => Format { container: Container::Wav, depth: job.bits.unwrap_or(Depth::Float32) },
    }
}

impl Plan {
    pub fn new(job: &Job, source: &Path, target: &Path, is_batch: bool) -> Result<(Input, Self)> {
        let (input, format) = (Input::open(source)?, format(job, Some(target)));
        let output = Output::create(target, job.force, Some(&input)).map_err(|error| {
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
        let cannot_write = format!("cannot write {}", output.name);
        let extension = target.extension().unwrap_or_default();
        if OTHER_FORMATS.iter().any(|other| extension.eq_ignore_ascii_case(other)) {
            let name = target.with_extension("wav");
            bail!("{cannot_write}: the output is WAV or FLAC; name it {}", name.display());
        }
        if format.is_flac() {
            ensure!(
                format.depth != Depth::Float32,
                "{cannot_write}: FLAC holds no floats; use --bits 24 or 16, or name a WAV file"
            );
            ensure!(output.is_file(), "{cannot_write}: FLAC needs a file, not a pipe or a device");
        }
        let is_stdout = target == "-";
        let to_terminal = is_stdout && io::stdout().is_terminal();
        ensure!(!to_terminal, "cannot write audio to a terminal; name a file, or pipe it on");
        Ok((input, Self { output, format, is_batch, is_stdout }))
    }
}
