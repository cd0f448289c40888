//! Finds a WAV file's samples for Symphonia's PCM decoder.
//!
//! Symphonia's own WAV reader knows neither RF64 nor most of the lengths that encoders write into
//! a pipe, and it alters channel masks.

use std::io::{self, ErrorKind, Read};

use anyhow::{Context, Result, bail, ensure};
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::{
    AudioCodecId, AudioCodecParameters, AudioDecoder, well_known,
};
use symphonia::core::packet::PacketRef;
use symphonia::core::units::{Duration, Timestamp};

use super::{PIPE_HINT, Packets, Spec, truncated};
use crate::input::Input;

const PACKET_FRAMES: u64 = 8192;

pub struct WavReader {
    bytes: Box<dyn Read + Send + Sync>,
    decoder: Box<dyn AudioDecoder>,
    format: Format,
    /// `None` if the samples run to the end of the input.
    promised_frames: Option<u64>,
    frames: u64,
    packet: Vec<u8>,
}

impl WavReader {
    pub fn new(input: Input) -> Result<Self> {
        let (mut bytes, file_bytes) = (input.bytes, input.file.map(|(size, _)| size));
        let header =
            Header::read(&mut bytes).map_err(|error| match error.downcast_ref::<io::Error>() {
                Some(cause) if cause.kind() == ErrorKind::UnexpectedEof => {
                    anyhow::anyhow!("it is truncated or damaged: it ends before its first sample")
                }
                _ => error,
            })?;
        let format = header.format;
        let promised_frames = header
            .data_bytes(file_bytes)
            .map(|bytes| bytes / format.frame_bytes);
        if let (Some(promised), Some(size)) = (promised_frames, file_bytes) {
            let found = size.saturating_sub(header.data_start) / format.frame_bytes;
            ensure!(found >= promised, truncated(found, promised));
        }
        let mut parameters = AudioCodecParameters::new();
        parameters
            .for_codec(format.codec)
            .with_sample_rate(format.spec.rate_hz)
            .with_channels(Channels::Discrete(format.spec.channels as u16))
            .with_max_frames_per_packet(PACKET_FRAMES);
        let decoder = symphonia::default::get_codecs()
            .make_audio_decoder(&parameters, &Default::default())?;
        Ok(Self {
            bytes,
            decoder,
            format,
            promised_frames,
            frames: 0,
            packet: Vec::new(),
        })
    }
}

impl Packets for WavReader {
    fn spec(&self) -> Spec {
        self.format.spec
    }

    fn read(&mut self, channels: &mut Vec<Vec<f32>>) -> Result<bool> {
        let frame_bytes = self.format.frame_bytes;
        let wanted = self
            .promised_frames
            .map_or(PACKET_FRAMES, |all| PACKET_FRAMES.min(all - self.frames));
        self.packet.clear();
        let bytes = self
            .bytes
            .by_ref()
            .take(wanted * frame_bytes)
            .read_to_end(&mut self.packet)? as u64;
        let frames = bytes / frame_bytes;
        self.frames += frames;
        match self.promised_frames {
            Some(promised) => ensure!(frames == wanted, truncated(self.frames, promised)),
            None => {
                let padding = (self.frames * frame_bytes) % 2;
                ensure!(
                    bytes % frame_bytes <= padding,
                    "it is truncated: it ends in the middle of a frame"
                );
            }
        }
        let packet = PacketRef::new(0, Timestamp::ZERO, Duration::from(frames), &self.packet);
        self.decoder
            .decode_ref(&packet)?
            .copy_to_vecs_planar(channels);
        Ok(frames > 0)
    }
}

/// Everything before the first sample.
struct Header {
    format: Format,
    /// The file's length after its first eight bytes, as stated.
    riff_bytes: u64,
    /// The samples' length, as stated.
    stated_bytes: u64,
    data_start: u64,
}

impl Header {
    fn read(bytes: &mut impl Read) -> Result<Self> {
        let mut start = [0; 12];
        bytes.read_exact(&mut start)?;
        let (mut position, mut format, mut long_sizes) = (12, None, None);
        loop {
            let mut head = [0; 8];
            bytes.read_exact(&mut head)?;
            position += 8;
            let size = number(&head[4..]);
            if head.starts_with(b"data") {
                let format =
                    format.context("it is damaged: no format chunk comes before its samples")?;
                let (riff_bytes, stated_bytes) = long_sizes.unwrap_or((number(&start[4..8]), size));
                return Ok(Self {
                    format,
                    riff_bytes,
                    stated_bytes,
                    data_start: position,
                });
            }
            // No field that matters lies past a chunk's first 40 bytes. Chunks are padded to even.
            let (mut fields, padded) = (vec![0; size.min(40) as usize], size + size % 2);
            bytes.read_exact(&mut fields)?;
            io::copy(
                &mut bytes.by_ref().take(padded - fields.len() as u64),
                &mut io::sink(),
            )?;
            position += padded;
            match &head[..4] {
                b"fmt " => format = Some(Format::parse(&fields)?),
                b"ds64" if size >= 16 => {
                    long_sizes = Some((number(&fields[..8]), number(&fields[8..16])))
                }
                _ => {}
            }
        }
    }

    /// The samples' true length, or `None` if the writer did not know it.
    fn data_bytes(&self, file_bytes: Option<u64>) -> Option<u64> {
        let stated = self.stated_bytes;
        if file_bytes == self.riff_bytes.checked_add(8) && self.riff_bytes > stated {
            return Some(stated);
        }
        // A writer that cannot seek back states 0, or about the most that fits in 31 or 32 bits.
        if matches!(stated, 0 | 0x7FFE_FF00..=0x8000_0000 | 0xFFFF_FF00..=0xFFFF_FFFF | u64::MAX) {
            return None;
        }
        // Some writers run past 4 GB and let the length wrap.
        let surplus = file_bytes.map_or(0, |size| {
            size.saturating_sub(self.data_start).saturating_sub(stated)
        });
        Some(stated + (surplus >> 32 << 32))
    }
}

/// The `fmt ` chunk.
#[derive(Clone, Copy)]
struct Format {
    spec: Spec,
    codec: AudioCodecId,
    frame_bytes: u64,
}

impl Format {
    fn parse(fields: &[u8]) -> Result<Self> {
        const EXTENSIBLE: u64 = 0xFFFE;
        let is_extensible = fields.get(..2).map(number) == Some(EXTENSIBLE);
        ensure!(
            fields.len() >= if is_extensible { 40 } else { 16 },
            "it is damaged: its format chunk is too short"
        );
        let spec = Spec {
            rate_hz: number(&fields[4..8]) as u32,
            channels: number(&fields[2..4]) as usize,
            speakers: is_extensible.then(|| number(&fields[20..24]) as u32),
        };
        let channels = spec.checked()?.channels as u64;
        let tag = number(if is_extensible {
            &fields[24..26]
        } else {
            &fields[..2]
        });
        // Samples of 12 or 20 bits fill whole bytes from the top, so they read as 16 or 24.
        let bits = number(&fields[14..16]);
        let codec = match (tag, bits.div_ceil(8)) {
            (1, 1) => well_known::CODEC_ID_PCM_U8,
            (1, 2) => well_known::CODEC_ID_PCM_S16LE,
            (1, 3) => well_known::CODEC_ID_PCM_S24LE,
            (1, 4) => well_known::CODEC_ID_PCM_S32LE,
            (3, 4) => well_known::CODEC_ID_PCM_F32LE,
            (3, 8) => well_known::CODEC_ID_PCM_F64LE,
            (6, 1) => well_known::CODEC_ID_PCM_ALAW,
            (7, 1) => well_known::CODEC_ID_PCM_MULAW,
            _ => bail!(
                "its encoding (WAV format {tag:#06x}, {bits} bits) is not supported; {PIPE_HINT}"
            ),
        };
        let (frame_bytes, stated) = (channels * bits.div_ceil(8), number(&fields[12..14]));
        // Wider frames hold samples at a place and scale that the header does not give.
        ensure!(
            stated <= frame_bytes,
            "its header is ambiguous: {channels} channels of {bits} bits do not fill frames of {stated} bytes"
        );
        Ok(Self {
            spec,
            codec,
            frame_bytes,
        })
    }
}

/// A little-endian number.
fn number(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .rev()
        .fold(0, |number, &byte| number << 8 | u64::from(byte))
}
