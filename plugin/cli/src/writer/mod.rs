//! Audio files out.

mod flac;
mod quantiser;
mod wav;

use std::fmt;
use std::path::Path;

use anyhow::Result;

pub use quantiser::{Depth, Quantiser};

use crate::audio::{self, Spec, VIEW_BYTES};
use crate::input::{Input, peek};
use crate::output::{Finished, Output};
use flac::FlacWriter;
use wav::WavWriter;

/// Stands near the start of each output, so that a render can be told from a recording.
pub const SIGNATURE: &str = "written by figure-four";

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Container {
    Wav,
    Flac,
}

impl Container {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Wav => "wav",
            Self::Flac => "flac",
        }
    }
}

impl fmt::Display for Container {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.extension().to_uppercase())
    }
}

/// What an output is written as.
#[derive(Clone, Copy)]
pub struct Format {
    pub container: Container,
    pub depth: Depth,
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
pub struct Writer {
    encoder: Encoder,
    depth: Depth,
    /// The latest samples as both formats take them: interleaved, and little-endian.
    bytes: Vec<u8>,
}

enum Encoder {
    Wav(WavWriter),
    Flac(Box<FlacWriter>),
}

impl Writer {
    /// WAV puts the `chunks` ahead of the sound.
    pub fn new(output: Output, spec: Spec, format: Format, chunks: Vec<u8>) -> Result<Self> {
        let Format { container, depth } = format;
        let encoder = match container {
            Container::Wav => Encoder::Wav(WavWriter::new(output, spec, depth, chunks)?),
            Container::Flac => Encoder::Flac(FlacWriter::new(output, spec, depth)?.into()),
        };
        Ok(Self { encoder, depth, bytes: Vec::new() })
    }

    pub fn write(&mut self, channels: &[Vec<f32>]) -> Result<()> {
        let (bytes, depth) = (&mut self.bytes, self.depth);
        match depth {
            Depth::Int16 => interleave(channels, bytes, integer::<2>(depth)),
            Depth::Int24 => interleave(channels, bytes, integer::<3>(depth)),
            Depth::Float32 => interleave(channels, bytes, f32::to_le_bytes),
        }
        match &mut self.encoder {
            Encoder::Wav(wav) => Ok(wav.write(bytes)?),
            Encoder::Flac(flac) => Ok(flac.write(bytes)?),
        }
    }

    /// The `metadata` is WAV's chunks for after the sound, or FLAC's blocks.
    pub fn finish(self, metadata: &[u8]) -> Result<Finished> {
        let output = match self.encoder {
            Encoder::Wav(wav) => wav.finish(metadata)?,
            Encoder::Flac(flac) => flac.finish(metadata)?,
        };
        Ok(output.finish()?)
    }
}

fn interleave<const BYTES: usize>(
    channels: &[Vec<f32>],
    bytes: &mut Vec<u8>,
    mut encode: impl FnMut(f32) -> [u8; BYTES],
) {
    bytes.resize(channels[0].len() * channels.len() * BYTES, 0);
    let slots = bytes.as_chunks_mut().0;
    for (index, channel) in channels.iter().enumerate() {
        for (frame, &sample) in slots.chunks_exact_mut(channels.len()).zip(channel) {
            frame[index] = encode(sample);
        }
    }
}

fn integer<const BYTES: usize>(depth: Depth) -> impl Fn(f32) -> [u8; BYTES] {
    move |sample| {
        let code = depth.code(sample).to_le_bytes();
        std::array::from_fn(|index| code[index])
    }
}
