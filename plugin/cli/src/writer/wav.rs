//! Writes WAV, which becomes RF64 (EBU Tech 3306) past 4 GB.

use std::io::{self, Seek, Write};

use super::{Depth, SIGNATURE};
use crate::audio::{B_FORMAT_GUID_TAIL, Spec};
use crate::output::Output;

/// What follows the format tag in an extensible file's GUID.
const GUID_TAIL: [u8; 14] = [0, 0, 0, 0, 0x10, 0, 0x80, 0, 0, 0xAA, 0, 0x38, 0x9B, 0x71];

pub struct WavWriter {
    output: Output,
    layout: Layout,
    data_bytes: u64,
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
    pub fn new(mut output: Output, spec: Spec, depth: Depth, chunks: Vec<u8>) -> io::Result<Self> {
        let layout = Layout { spec, depth, chunks };
        output.write_all(&layout.header(None, 0))?;
        Ok(Self { output, layout, data_bytes: 0 })
    }

    pub fn write(&mut self, frames: &[u8]) -> io::Result<()> {
        self.data_bytes += frames.len() as u64;
        self.output.write_all(frames)
    }

    /// Adds the `chunks` that go after the samples and fills in the lengths. A stream's lengths
    /// stay unknown, so nothing can follow its samples.
    pub fn finish(self, chunks: &[u8]) -> io::Result<Output> {
        let Self { mut output, layout, data_bytes } = self;
        if output.is_file() {
            output.write_all(&[0][..(data_bytes % 2) as usize])?;
            output.write_all(chunks)?;
            output.rewind()?;
            let frames = data_bytes / frame_bytes(layout.spec, layout.depth);
            output.write_all(&layout.header(Some(frames), chunks.len() as u64))?;
        }
        Ok(output)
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
            size.and_then(|size| u32::try_from(size).ok()).unwrap_or(u32::MAX).to_le_bytes()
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
            header.extend(format!("{SIGNATURE:\0<28}").bytes());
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
    let is_plain = !spec.is_b_format
        && matches!((spec.channels, spec.speakers), (1, None | Some(0x4)) | (2, None | Some(0x3)));
    let frame_bytes = frame_bytes(spec, depth) as u16;

    let mut chunk = Vec::new();
    chunk.extend(if is_plain { tag } else { 0xFFFE }.to_le_bytes());
    chunk.extend((spec.channels as u16).to_le_bytes());
    chunk.extend(spec.rate_hz.to_le_bytes());
    chunk.extend(spec.rate_hz.saturating_mul(frame_bytes.into()).to_le_bytes());
    chunk.extend(frame_bytes.to_le_bytes());
    chunk.extend((depth as u16).to_le_bytes());
    if !is_plain {
        chunk.extend(22u16.to_le_bytes());
        chunk.extend((depth as u16).to_le_bytes());
        chunk.extend(spec.speakers.unwrap_or(0).to_le_bytes());
        chunk.extend(tag.to_le_bytes());
        chunk.extend(if spec.is_b_format { B_FORMAT_GUID_TAIL } else { GUID_TAIL });
    } else if depth == Depth::Float32 {
        chunk.extend(0u16.to_le_bytes());
    }
    chunk
}

#[cfg(test)]
mod tests {
    use super::*;

    const STEREO: Spec = Spec { rate_hz: 48_000, channels: 2, speakers: None, is_b_format: false };

    #[test]
    fn the_first_length_past_32_bits_is_rf64() {
        let layout = Layout { spec: STEREO, depth: Depth::Float32, chunks: Vec::new() };
        let unknown = layout.header(None, 0);
        let most = (u64::from(u32::MAX) + 8 - unknown.len() as u64) / 8;
        let file_bytes = |frames: u64| unknown.len() as u64 + 8 * frames;

        let short = layout.header(Some(most), 0);
        assert_eq!(&short[..4], b"RIFF");
        assert_eq!(short[4..8], u32::try_from(file_bytes(most) - 8).unwrap().to_le_bytes());

        let long = layout.header(Some(most + 1), 0);
        assert_eq!(&long[..20], b"RF64\xFF\xFF\xFF\xFFWAVEds64\x1C\0\0\0");
        let sizes = [file_bytes(most + 1) - 8, 8 * (most + 1), most + 1];
        assert_eq!(long[20..44], *sizes.map(u64::to_le_bytes).as_flattened());
        assert!(long.ends_with(b"data\xFF\xFF\xFF\xFF"));
        assert_eq!([short.len(), long.len()], [unknown.len(); 2]);
    }
}
