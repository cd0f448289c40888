//! Writes WAV, which becomes RF64 (EBU Tech 3306) past 4 GB.

use std::fmt;
use std::io::{self, Write};

use super::Spec;
use crate::output::Output;

/// What follows the format tag in an extensible file's GUID.
const GUID_TAIL: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xAA, 0, 0x38, 0x9B, 0x71];

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Depth {
    /// Integer
    #[value(name = "16")]
    Int16 = 16,
    /// Integer
    #[value(name = "24")]
    Int24 = 24,
    /// Float, which never clips
    #[value(name = "32")]
    Float32 = 32,
}

/// Samples that were too large for an integer format.
#[derive(Default)]
pub struct Clipping {
    samples: u64,
    peak: f32,
}

impl fmt::Display for Clipping {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let over_db = (2000.0 * self.peak.log10()).ceil() / 100.0;
        write!(
            f,
            "{} samples were clipped; lower the level by {over_db:.2} dB, or use --bits 32",
            self.samples
        )
    }
}

pub struct WavWriter {
    output: Output,
    spec: Spec,
    depth: Depth,
    frames: u64,
    clipping: Clipping,
    bytes: Vec<u8>,
}

impl WavWriter {
    pub fn new(mut output: Output, spec: Spec, depth: Depth) -> io::Result<Self> {
        output.write_all(&header(spec, depth, None))?;
        Ok(Self {
            output,
            spec,
            depth,
            frames: 0,
            clipping: Clipping::default(),
            bytes: Vec::new(),
        })
    }

    /// Writes the channels' samples and empties them.
    pub fn drain(&mut self, channels: &mut [Vec<f32>]) -> io::Result<()> {
        match self.depth {
            Depth::Int16 => interleave(channels, &mut self.bytes, |x| {
                integer::<2>(x, &mut self.clipping)
            }),
            Depth::Int24 => interleave(channels, &mut self.bytes, |x| {
                integer::<3>(x, &mut self.clipping)
            }),
            Depth::Float32 => interleave(channels, &mut self.bytes, f32::to_le_bytes),
        }
        self.frames += channels[0].len() as u64;
        channels.iter_mut().for_each(Vec::clear);
        self.output.write_all(&self.bytes)
    }

    /// Fills in the lengths and commits the file. A stream's stay unknown.
    pub fn finish(mut self) -> io::Result<Option<Clipping>> {
        let header = header(self.spec, self.depth, Some(self.frames));
        if self.output.is_file() {
            let padding = self.frames * frame_bytes(self.spec, self.depth) % 2;
            self.output.write_all(&[0][..padding as usize])?;
            self.output.rewind()?;
            self.output.write_all(&header)?;
        }
        self.output.commit()?;
        Ok(Some(self.clipping).filter(|clipping| clipping.samples > 0))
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

fn integer<const BYTES: usize>(sample: f32, clipping: &mut Clipping) -> [u8; BYTES] {
    if sample.abs() > 1.0 {
        clipping.samples += 1;
        clipping.peak = clipping.peak.max(sample.abs());
    }
    let full_scale = (1 << (8 * BYTES - 1)) as f32;
    let code = (sample * full_scale)
        .round_ties_even()
        .clamp(-full_scale, full_scale - 1.0) as i32;
    std::array::from_fn(|index| code.to_le_bytes()[index])
}

fn frame_bytes(spec: Spec, depth: Depth) -> u64 {
    spec.channels as u64 * depth as u64 / 8
}

/// Everything before the samples. Its size does not depend on `frames`, so it can be rewritten.
fn header(spec: Spec, depth: Depth, frames: Option<u64>) -> Vec<u8> {
    let short = |size: Option<u64>| {
        size.and_then(|size| u32::try_from(size).ok())
            .unwrap_or(u32::MAX)
            .to_le_bytes()
    };
    let format = format_chunk(spec, depth);
    let is_float = depth == Depth::Float32;
    let data_bytes = frames.map(|frames| frames * frame_bytes(spec, depth));
    let chunk_bytes = 4 + 36 + (8 + format.len() as u64) + if is_float { 12 } else { 0 } + 8;
    let riff_bytes = data_bytes.map(|bytes| chunk_bytes + bytes.next_multiple_of(2));
    let is_long = riff_bytes.is_some_and(|bytes| bytes >= u64::from(u32::MAX));

    // A short file keeps the room for the 64-bit sizes as a chunk that readers skip.
    let mut header = Vec::new();
    header.extend(if is_long { b"RF64" } else { b"RIFF" });
    header.extend(short(riff_bytes));
    header.extend(if is_long { b"WAVEds64" } else { b"WAVEJUNK" });
    header.extend(short(Some(28)));
    for size in [riff_bytes, data_bytes, frames] {
        header.extend(size.filter(|_| is_long).unwrap_or(0).to_le_bytes());
    }
    header.extend(short(Some(0)));
    header.extend(b"fmt ");
    header.extend(short(Some(format.len() as u64)));
    header.extend(format);
    if is_float {
        header.extend(b"fact");
        header.extend(short(Some(4)));
        header.extend(short(frames.filter(|_| !is_long)));
    }
    header.extend(b"data");
    header.extend(short(data_bytes.filter(|_| !is_long)));
    header
}

fn format_chunk(spec: Spec, depth: Depth) -> Vec<u8> {
    let tag: u16 = if depth == Depth::Float32 { 3 } else { 1 };
    // More programs read the plain form, but only the extensible one names speakers.
    let is_plain = matches!(
        (spec.channels, spec.speakers),
        (1, None | Some(0x4)) | (2, None | Some(0x3))
    );
    let frame_bytes = frame_bytes(spec, depth) as u16;

    let mut chunk = Vec::new();
    chunk.extend(if is_plain { tag } else { 0xFFFE }.to_le_bytes());
    chunk.extend((spec.channels as u16).to_le_bytes());
    chunk.extend(spec.rate_hz.to_le_bytes());
    chunk.extend(
        spec.rate_hz
            .saturating_mul(frame_bytes.into())
            .to_le_bytes(),
    );
    chunk.extend(frame_bytes.to_le_bytes());
    chunk.extend((depth as u16).to_le_bytes());
    if !is_plain {
        chunk.extend(22u16.to_le_bytes());
        chunk.extend((depth as u16).to_le_bytes());
        chunk.extend(spec.speakers.unwrap_or(0).to_le_bytes());
        chunk.extend(tag.to_le_bytes());
        chunk.extend(GUID_TAIL);
    } else if depth == Depth::Float32 {
        chunk.extend(0u16.to_le_bytes());
    }
    chunk
}

#[cfg(test)]
mod tests {
    use super::*;

    const STEREO: Spec = Spec {
        rate_hz: 48_000,
        channels: 2,
        speakers: None,
    };

    #[test]
    fn the_first_length_past_32_bits_is_rf64() {
        let unknown = header(STEREO, Depth::Float32, None);
        let most = (u64::from(u32::MAX) + 8 - unknown.len() as u64) / 8;
        let file_bytes = |frames: u64| unknown.len() as u64 + 8 * frames;

        let short = header(STEREO, Depth::Float32, Some(most));
        assert_eq!(&short[..4], b"RIFF");
        assert_eq!(
            short[4..8],
            u32::try_from(file_bytes(most) - 8).unwrap().to_le_bytes()
        );

        let long = header(STEREO, Depth::Float32, Some(most + 1));
        assert_eq!(&long[..20], b"RF64\xFF\xFF\xFF\xFFWAVEds64\x1C\0\0\0");
        let sizes = [file_bytes(most + 1) - 8, 8 * (most + 1), most + 1];
        assert_eq!(long[20..44], *sizes.map(u64::to_le_bytes).as_flattened());
        assert!(long.ends_with(b"data\xFF\xFF\xFF\xFF"));
        assert_eq!([short.len(), long.len()], [unknown.len(); 2]);
    }
}
