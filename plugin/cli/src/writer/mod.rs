//! Audio files out.

mod flac;
mod quantiser;
mod wav;

use std::path::Path;

use anyhow::Result;

pub use quantiser::{Depth, Quantiser};

use crate::audio::{self, Spec, VIEW_BYTES};
use crate::input::{Input, peek};
use crate::metadata::Tags;
use crate::output::Output;
use flac::FlacWriter;
use wav::WavWriter;

/// Stands near the start of each output, so that a render can be told from a recording.
const SIGNATURE: &str = "written by figure-four";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Wav,
    Flac,
}

/// What an output is written as.
#[derive(Clone, Copy)]
pub struct Format {
    pub container: Container,
    pub depth: Depth,
}

impl Format {
    pub fn is_flac(self) -> bool {
        self.container == Container::Flac
    }
}

/// Whether a file holds audio that this command did not write.
pub fn is_foreign_recording(path: &Path) -> bool {
    let view = Input::open(path).and_then(|mut input| Ok(peek(&mut input.source, VIEW_BYTES)?));
    view.is_ok_and(|view| {
        let mut places = view.windows(SIGNATURE.len()).take(64);
        audio::is_audio(&view) && !places.any(|bytes| bytes == SIGNATURE.as_bytes())
    })
}

/// Takes samples that a [`Quantiser`] has put on its depth's steps.
pub enum Writer<'a> {
    Wav(WavWriter<'a>),
    Flac(Box<FlacWriter<'a>>),
}

impl<'a> Writer<'a> {
    /// FLAC takes the `tags`, and WAV puts the `chunks` ahead of the sound.
    pub fn new(
        output: &'a mut Output,
        spec: Spec,
        Format { container, depth }: Format,
        tags: Tags,
        chunks: Vec<u8>,
    ) -> Result<Self> {
        Ok(match container {
            Container::Flac => Self::Flac(FlacWriter::new(output, spec, depth, tags)?.into()),
            Container::Wav => Self::Wav(WavWriter::new(output, spec, depth, chunks)?),
        })
    }

    pub fn write(&mut self, channels: &[Vec<f32>]) -> Result<()> {
        match self {
            Self::Wav(wav) => Ok(wav.write(channels)?),
            Self::Flac(flac) => flac.write(channels),
        }
    }

    /// Only WAV takes the `chunks`.
    pub fn finish(self, chunks: Vec<u8>) -> Result<()> {
        match self {
            Self::Wav(wav) => Ok(wav.finish(chunks)?),
            Self::Flac(flac) => flac.finish(),
        }
    }
}
