//! Writes WAV, which becomes RF64 (EBU Tech 3306) past 4 GB.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use super::kind::{self, Kind};
use super::{Flaw, Spec, VIEW_BYTES, number, tags};
use crate::input::{Input, peek};
use crate::output::Output;

/// What follows the format tag in an extensible file's GUID.
const GUID_TAIL: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xAA, 0, 0x38, 0x9B, 0x71];

/// Fills the room for RF64's sizes in a short file, so that a render can be told from a recording.
const SIGNATURE: &[u8; 28] = b"written by figure-four\0\0\0\0\0\0";

/// Whether a file holds audio that this command did not write.
pub fn is_foreign_recording(path: &Path) -> bool {
    let view = Input::open(path).and_then(|mut input| Ok(peek(&mut input.source, VIEW_BYTES)?));
    view.is_ok_and(|view| {
        let is_audio = Kind::of(&view).is_some()
            || tags::length(&view).is_some()
            || matches!(kind::foreign(&view), Flaw::Foreign(_));
        is_audio && view.get(20..48) != Some(SIGNATURE)
    })
}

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
    layout: Layout,
    /// No integer sample is rounded to more than this share of full scale.
    ceiling: f64,
    frames: u64,
    clipping: Clipping,
    bytes: Vec<u8>,
}

/// All that the header says but the length.
struct Layout {
    spec: Spec,
    depth: Depth,
    /// The chunks that go before the samples.
    chunks: Vec<u8>,
}

impl WavWriter {
    /// Starts a file, with whole `chunks` from the input before its samples.
    pub fn new(
        mut output: Output,
        spec: Spec,
        depth: Depth,
        mut chunks: Vec<u8>,
    ) -> io::Result<Self> {
        forget_loudness(&mut chunks);
        let layout = Layout {
            spec,
            depth,
            chunks,
        };
        output.write_all(&layout.header(None, 0))?;
        Ok(Self {
            output,
            layout,
            ceiling: 1.0,
            frames: 0,
            clipping: Clipping::default(),
            bytes: Vec::new(),
        })
    }

    /// Keeps rounding from lifting a sample past a level that the sound respects.
    pub fn hold_under(&mut self, ceiling_db: f32) {
        self.ceiling = 10f64.powf(f64::from(ceiling_db) / 20.0);
    }

    /// Writes the channels' samples and empties them.
    pub fn drain(&mut self, channels: &mut [Vec<f32>]) -> io::Result<()> {
        let (bytes, clipping) = (&mut self.bytes, &mut self.clipping);
        match self.layout.depth {
            Depth::Int16 => interleave(channels, bytes, integer::<2>(self.ceiling, clipping)),
            Depth::Int24 => interleave(channels, bytes, integer::<3>(self.ceiling, clipping)),
            Depth::Float32 => interleave(channels, bytes, f32::to_le_bytes),
        }
        self.frames += channels[0].len() as u64;
        channels.iter_mut().for_each(Vec::clear);
        self.output.write_all(&self.bytes)
    }

    /// Adds the `chunks` that go after the samples, fills in the lengths and commits the file. A
    /// stream's lengths stay unknown, so nothing can follow its samples.
    pub fn finish(mut self, mut chunks: Vec<u8>) -> io::Result<Option<Clipping>> {
        if self.output.is_file() {
            forget_loudness(&mut chunks);
            let padding = self.frames * frame_bytes(self.layout.spec, self.layout.depth) % 2;
            self.output.write_all(&[0][..padding as usize])?;
            self.output.write_all(&chunks)?;
            self.output.rewind()?;
            let header = self.layout.header(Some(self.frames), chunks.len() as u64);
            self.output.write_all(&header)?;
        }
        self.output.commit()?;
        Ok(Some(self.clipping).filter(|clipping| clipping.samples > 0))
    }
}

/// Marks the five loudness figures of a `bext` chunk of version 2 as not measured (EBU Tech 3285).
fn forget_loudness(mut chunks: &mut [u8]) {
    while let Some(size) = chunks.get(4..8).map(|size| number(size, false) as usize) {
        let (chunk, rest) = chunks.split_at_mut(8 + size.next_multiple_of(2));
        if chunk.starts_with(b"bext") && size >= 422 && chunk[8..][346..348] == [2, 0] {
            chunk[8..][412..422].copy_from_slice([i16::MAX.to_le_bytes(); 5].as_flattened());
        }
        chunks = rest;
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

fn integer<const BYTES: usize>(
    ceiling: f64,
    clipping: &mut Clipping,
) -> impl FnMut(f32) -> [u8; BYTES] {
    let full_scale = (1 << (8 * BYTES - 1)) as f32;
    let limit = (ceiling * f64::from(full_scale)).floor() as f32;
    move |sample| {
        if sample.abs() > 1.0 {
            clipping.samples += 1;
            clipping.peak = clipping.peak.max(sample.abs());
        }
        let code = (sample * full_scale)
            .round_ties_even()
            .clamp(-limit, limit.min(full_scale - 1.0)) as i32;
        std::array::from_fn(|index| code.to_le_bytes()[index])
    }
}

fn frame_bytes(spec: Spec, depth: Depth) -> u64 {
    spec.channels as u64 * depth as u64 / 8
}

impl Layout {
    /// Everything before the samples. Its size does not depend on the lengths, so it can be rewritten.
    fn header(&self, frames: Option<u64>, closing_bytes: u64) -> Vec<u8> {
        let Self { spec, depth, .. } = *self;
        let short = |size: Option<u64>| {
            size.and_then(|size| u32::try_from(size).ok())
                .unwrap_or(u32::MAX)
                .to_le_bytes()
        };
        let format = format_chunk(spec, depth);
        let is_float = depth == Depth::Float32;
        let data_bytes = frames.map(|frames| frames * frame_bytes(spec, depth));
        let chunk_bytes = 4 + 36 + (8 + format.len() as u64) + if is_float { 12 } else { 0 } + 8;
        let chunk_bytes = chunk_bytes + self.chunks.len() as u64 + closing_bytes;
        let riff_bytes = data_bytes.map(|bytes| chunk_bytes + bytes.next_multiple_of(2));
        let is_long = riff_bytes.is_some_and(|bytes| bytes >= u64::from(u32::MAX));

        // A short file keeps the room for the 64-bit sizes as a chunk that readers skip.
        let mut header = Vec::new();
        header.extend(if is_long { b"RF64" } else { b"RIFF" });
        header.extend(short(riff_bytes));
        header.extend(if is_long { b"WAVEds64" } else { b"WAVEJUNK" });
        header.extend(short(Some(28)));
        if is_long {
            let sizes = [riff_bytes, data_bytes, frames].map(Option::unwrap_or_default);
            header.extend(sizes.map(u64::to_le_bytes).as_flattened());
            header.extend(short(Some(0)));
        } else {
            header.extend(SIGNATURE);
        }
        header.extend(b"fmt ");
        header.extend(short(Some(format.len() as u64)));
        header.extend(format);
        if is_float {
            header.extend(b"fact");
            header.extend(short(Some(4)));
            header.extend(short(frames.filter(|_| !is_long)));
        }
        header.extend(&self.chunks);
        header.extend(b"data");
        header.extend(short(data_bytes.filter(|_| !is_long)));
        header
    }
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
        let layout = Layout {
            spec: STEREO,
            depth: Depth::Float32,
            chunks: Vec::new(),
        };
        let unknown = layout.header(None, 0);
        let most = (u64::from(u32::MAX) + 8 - unknown.len() as u64) / 8;
        let file_bytes = |frames: u64| unknown.len() as u64 + 8 * frames;

        let short = layout.header(Some(most), 0);
        assert_eq!(&short[..4], b"RIFF");
        assert_eq!(
            short[4..8],
            u32::try_from(file_bytes(most) - 8).unwrap().to_le_bytes()
        );

        let long = layout.header(Some(most + 1), 0);
        assert_eq!(&long[..20], b"RF64\xFF\xFF\xFF\xFFWAVEds64\x1C\0\0\0");
        let sizes = [file_bytes(most + 1) - 8, 8 * (most + 1), most + 1];
        assert_eq!(long[20..44], *sizes.map(u64::to_le_bytes).as_flattened());
        assert!(long.ends_with(b"data\xFF\xFF\xFF\xFF"));
        assert_eq!([short.len(), long.len()], [unknown.len(); 2]);
    }
}
