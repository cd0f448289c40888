//! Writes FLAC through `flac-codec`.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};

use anyhow::{Context, Result, ensure};
use flac_codec::byteorder::LittleEndian;
use flac_codec::encode::{FlacByteWriter, Options};

use super::Depth;
use crate::audio::Spec;
use crate::output::Output;

const MAX_RATE_HZ: u32 = (1 << 20) - 1;
/// The bytes of the signature and the stream information, which end in the checksum.
const INFO_BYTES: u64 = 42;
const BUFFER_BYTES: usize = 1 << 18;

pub struct FlacWriter {
    encoder: FlacByteWriter<BufWriter<File>, LittleEndian>,
    /// The output's own file. The start is written last, so a stream gets a temporary file first.
    file: File,
    output: Output,
}

impl FlacWriter {
    pub fn new(output: Output, spec: Spec, depth: Depth) -> Result<Self> {
        ensure!(
            spec.rate_hz <= MAX_RATE_HZ,
            "FLAC ends at {MAX_RATE_HZ} Hz, and the rate is {} Hz; write WAV",
            spec.rate_hz
        );
        let file = match output.file() {
            Some(file) => file.try_clone()?,
            None => tempfile::tempfile().context("it needs a temporary file")?,
        };
        // Linear prediction would double this encoder's time, for 3 % fewer bytes on drums and 13 % on a
        // lone guitar.
        let options = Options::default().fast_channel_correlation(true).max_lpc_order(None)?;
        let (bits, channels) = (depth as u32, spec.channels as u8);
        let buffer = BufWriter::with_capacity(BUFFER_BYTES, file.try_clone()?);
        let encoder = FlacByteWriter::new(buffer, options, spec.rate_hz, bits, channels, None)?;
        Ok(Self { encoder, file, output })
    }

    pub fn write(&mut self, frames: &[u8]) -> io::Result<()> {
        self.encoder.write_all(frames)
    }

    /// Puts whole `blocks` of metadata after the stream information. They come only now because many
    /// inputs have tags after their sound.
    pub fn finish(self, blocks: &[u8]) -> Result<Output> {
        let Self { encoder, mut file, mut output } = self;
        encoder.finalize()?;
        let mut info = [0; INFO_BYTES as usize];
        file.rewind()?;
        file.read_exact(&mut info)?;
        // The encoder's buffer is emptied as it is dropped, when it can report no error.
        ensure!(!info.ends_with(&[0; 16]), "its header could not be completed");
        if output.is_file() {
            insert(&mut file, INFO_BYTES, blocks)?;
        } else {
            io::copy(&mut info.chain(blocks).chain(file), &mut output)?;
        }
        Ok(output)
    }
}

/// Moves the rest of a file on, from its end, and writes `bytes` into the gap.
fn insert(file: &mut File, at: u64, bytes: &[u8]) -> io::Result<()> {
    let (mut end, mut buffer) = (file.seek(SeekFrom::End(0))?, vec![0; BUFFER_BYTES]);
    while end > at {
        let start = end.saturating_sub(BUFFER_BYTES as u64).max(at);
        let piece = &mut buffer[..(end - start) as usize];
        file.seek(SeekFrom::Start(start))?;
        file.read_exact(piece)?;
        file.seek(SeekFrom::Start(start + bytes.len() as u64))?;
        file.write_all(piece)?;
        end = start;
    }
    file.seek(SeekFrom::Start(at))?;
    file.write_all(bytes)
}
