//! Core Audio Format. Symphonia's reader fails on a length that is unknown and on 8 bits, and limits
//! no chunk.

use std::io::{Seek, SeekFrom};
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_ALAC};
use symphonia::core::io::{BufReader, ReadBytes};
use symphonia_common::mpeg::formats::{
    ESDescriptor, ObjectDescriptor, read_object_descriptor_header,
};

use super::apple::{MAX_PACKET_BYTES, Packets};
use super::flaw::{check_size, guarded};
use super::pcm::Pcm;
use super::tags::syncsafe;
use super::{Flaw, MAX_HELD_BYTES, Origin, Sink, Spec, VIEW_BYTES, is_boundary, number};
use crate::input::{Source, make_seekable, peek, take};

/// The chunks that say what the sound is, and where it lies.
#[derive(Default)]
struct Chunks {
    description: Vec<u8>,
    layout: Vec<u8>,
    cookie: Vec<u8>,
    packet_table: Vec<u8>,
    sound: Option<Range<u64>>,
}

pub fn read(source: &mut Source, sink: &mut Sink) -> Result<()> {
    let chunks = Chunks::read(source, sink)?;
    let (end, fields) = (source.pos(), &chunks.description);
    ensure!(fields.len() >= 32, Flaw::damaged("it has no description"));
    let sound = chunks.sound.clone().context(Flaw::Truncated)?;
    let field = |start: usize| number(&fields[start..start + 4], true);
    let (rate, kind) = (f64::from_bits(number(&fields[..8], true)), &fields[8..12]);
    source.seek(SeekFrom::Start(sound.start))?;
    if matches!(kind, b"aac " | b"alac") {
        chunks.read_packets(kind == b"aac ", [field(16), field(20)], sound.end, source, sink)?;
    } else {
        let channels = field(24) as usize;
        let spec = Spec {
            rate_hz: sink.whole_rate(rate),
            channels,
            speakers: speakers(&chunks.layout)
                .filter(|mask| mask.count_ones() as usize == channels),
            is_b_format: chunks.layout.starts_with(&[0, 107, 0, 4]),
        };
        let pcm = Pcm::from_caf(spec, kind, field(12), field(16), field(28));
        let mut decode = pcm.start(sink)?;
        let frame = pcm.frame_bytes();
        while sound.end - source.pos() >= frame {
            let bytes = take(source, ((sound.end - source.pos()) / frame).min(16_384) * frame)?;
            ensure!(!bytes.is_empty(), Flaw::Truncated);
            decode(bytes, sink)?;
        }
    }
    // One byte may pad the chunk to an even length.
    if sound.end - source.pos() > 1 {
        sink.leave_out(sound.end - source.pos(), "after");
    }
    source.seek(SeekFrom::Start(end))?;
    Ok(())
}

/// WAV's bits for a layout whose channels are in WAV's order.
fn speakers(layout: &[u8]) -> Option<u32> {
    Some(match number(layout.get(..2)?, true) {
        1 => number(layout.get(4..8)?, true) as u32,
        108 => 0x33,
        113 => 0x7,
        115 => 0x107,
        117 => 0x607,
        121 => 0x60F,
        _ => return None,
    })
}

impl Chunks {
    /// Stops at the first bytes that are no chunk.
    fn read(source: &mut Source, sink: &mut Sink) -> Result<Self> {
        let file_end = make_seekable(source)?;
        source.read_u64()?;
        let mut chunks = Self::default();
        while let view @ [_, _, _, _, _, _, _, _, _, _, _, _, ..] = &peek(source, VIEW_BYTES)?[..] {
            let (id, start) = (&view[..4], source.pos() + 12);
            // Only the sound may leave its length open, and then it runs to the end.
            let size = match number(&view[4..12], true) {
                u64::MAX if id == b"data" => file_end - start,
                size => size,
            };
            let is_chunk =
                size <= file_end - start && id.iter().all(|byte| (b' '..=b'~').contains(byte));
            if chunks.sound.is_some() && (is_boundary(view) || !is_chunk || id == b"data") {
                ensure!(id != b"pakt", Flaw::Truncated);
                break;
            }
            ensure!(is_chunk, Flaw::Truncated);
            source.ignore_bytes(12)?;
            let held = match id {
                b"desc" => Some(&mut chunks.description),
                b"chan" => Some(&mut chunks.layout),
                b"kuki" => Some(&mut chunks.cookie),
                b"pakt" => Some(&mut chunks.packet_table),
                _ => None,
            };
            if let Some(held) = held {
                check_size("index", size, MAX_HELD_BYTES)?;
                *held = take(source, size)?;
            } else if id == b"data" {
                chunks.sound = Some(start + size.min(4)..start + size);
            } else if id == b"info" {
                let origin = Origin::Caf(*b"info");
                if sink.admits(&origin, size) {
                    sink.hold(origin, take(source, size)?);
                }
            } else if !matches!(id, b"free" | b"peak" | b"ovvw") {
                sink.hold(Origin::unread_chunk(id), Vec::new());
            }
            source.seek(SeekFrom::Start(start + size))?;
        }
        Ok(chunks)
    }

    /// `fixed` is the bytes and the frames in a packet. For each that is zero, the table has a number.
    fn read_packets(
        &self,
        is_aac: bool,
        fixed: [u64; 2],
        end: u64,
        source: &mut Source,
        sink: &mut Sink,
    ) -> Result<()> {
        let no_table = || Flaw::damaged("its table of packets is missing or short");
        let (head, mut sizes) = self.packet_table.split_at_checked(24).with_context(no_table)?;
        let mut parameters = AudioCodecParameters::new();
        if is_aac {
            let mut reader = BufReader::new(&self.cookie);
            let (_, length) = read_object_descriptor_header(&mut reader)?;
            let config = guarded(|| ESDescriptor::read(&mut reader, length))??.dec_config;
            parameters.for_codec(CODEC_ID_AAC).extra_data =
                config.dec_specific_info.map(|it| it.extra_data);
        } else {
            // The older form has the same 24 bytes between two headers and an end mark.
            let start = if self.cookie.get(4..8) == Some(b"frma") { 24 } else { 0 };
            parameters.for_codec(CODEC_ID_ALAC).extra_data =
                self.cookie.get(start..start + 24).map(Box::from);
        }
        let mut packets = Packets::start(&parameters, sink)?;
        packets.delay = number(&head[16..20], true);
        // ALAC's last packet knows its own length, which ffmpeg leaves out of the table.
        packets.length = is_aac.then(|| number(&head[8..16], true));
        for _ in 0..number(&head[..8], true) {
            let [bytes, frames] =
                fixed.map(|it| if it == 0 { variable(&mut sizes) } else { Some(it) });
            let bytes = frames.and(bytes).with_context(no_table)?;
            ensure!(bytes <= end - source.pos(), Flaw::Truncated);
            check_size("packet", bytes, MAX_PACKET_BYTES)?;
            packets.decode(&take(source, bytes)?, sink)?;
        }
        packets.finish()
    }
}

/// Takes a number of which each byte holds seven bits, and says whether another follows.
fn variable(bytes: &mut &[u8]) -> Option<u64> {
    let length = 1 + bytes.iter().position(|&byte| byte < 0x80)?;
    Some(syncsafe(bytes.split_off(..length)?))
}
