//! MP3, frame by frame. Symphonia's own reader passes over lost frames and changes of format.

use std::io::Cursor;

use anyhow::{Result, ensure};
use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::formats::{FormatReader, Track};
use symphonia::core::io::ReadBytes;
use symphonia::core::packet::PacketRef;
use symphonia::core::units::{Duration, Timestamp};
use symphonia::default::{codecs::MpaDecoder, formats::MpaReader};

use super::flaw::guarded;
use super::tags::itunes_span;
use super::{Flaw, Id3, Origin, Sink, Spec, is_boundary};
use crate::input::{self, Source, peek};

/// Bit rates in units of 8 kbit/s, by their index from 1, in MPEG-1 and in MPEG-2.
const BIT_RATES: [[u32; 14]; 2] = [
    [4, 5, 6, 7, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40],
    [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 14, 16, 18, 20],
];
/// Some encoders count the frame that holds their header, which has no sound.
const SLACK_FRAMES: u64 = 1152;
/// What every decoder adds to the encoder's delay.
const DECODER_DELAY: u64 = 529;

/// The length in bytes and the format of the layer III frame at the start of `view`.
fn frame(view: &[u8]) -> Option<(usize, Spec)> {
    let &[0xFF, version, rates, mode, ..] = view else {
        return None;
    };
    let halvings = [0xFA, 0xF2, 0xE2].iter().position(|&code| code == version & 0xFE)?;
    let rate_hz = [44_100, 48_000, 32_000].get(usize::from(rates >> 2 & 3))? >> halvings;
    let kilobytes = BIT_RATES[halvings.min(1)].get(usize::from(rates >> 4).checked_sub(1)?)?;
    let bytes = (1152 >> halvings.min(1)) * kilobytes * 1000 / rate_hz + u32::from(rates >> 1 & 1);
    let spec = Spec { rate_hz, channels: if mode >> 6 == 3 { 1 } else { 2 }, ..Spec::default() };
    Some((bytes as usize, spec))
}

/// What follows the frame at the start of `view`.
fn after_frame(view: &[u8]) -> Option<&[u8]> {
    Some(view.get(frame(view)?.0..).unwrap_or_default())
}

/// Whether `view` starts with a frame that ends where a frame can.
pub fn starts(view: &[u8]) -> bool {
    after_frame(view).is_some_and(|rest| frame(rest).is_some() || is_boundary(rest))
}

/// Whether `view` starts with four frames of one rate, which is no accident.
pub fn has_run(view: &[u8]) -> bool {
    let rate = |view: &[u8]| frame(view).map(|(_, spec)| spec.rate_hz);
    let run =
        (0..4).try_fold(view, |rest, _| after_frame(rest).filter(|_| rate(rest) == rate(view)));
    run.is_some()
}

/// Whether any granule of a frame mixes long and short blocks, which Symphonia 0.6 decodes wrongly.
fn has_mixed_block(frame: &[u8], spec: Spec) -> bool {
    let side_info = frame.get(if frame[1] & 1 == 0 { 6 } else { 4 }..);
    let bit = |at: usize| {
        side_info.and_then(|it| it.get(at / 8)).is_some_and(|byte| byte << (at % 8) >= 0x80)
    };
    // In bits: the start of the granules, the size of each channel's, and where its windows switch.
    let (first, size, switch, granules) = match (spec.rate_hz >= 32_000, spec.channels) {
        (true, channels) => (16 + 2 * channels, 59, 33, 2),
        (false, channels) => (8 + channels, 63, 38, 1),
    };
    let mut switches = (0..granules * spec.channels).map(|index| first + index * size + switch);
    switches.any(|at| bit(at) && bit(at + 3))
}

/// The length, delay and padding that a frame states in place of sound.
fn header(frame: &[u8]) -> Option<Track> {
    let is_mark = |bytes: &[u8]| matches!(bytes, b"Xing" | b"Info" | b"VBRI");
    frame.windows(4).take(40).position(is_mark)?;
    let source = input::source(Cursor::new(frame.to_vec()));
    let mut reader = guarded(|| MpaReader::try_new(source, Default::default())).ok()?.ok()?;
    reader.next_packet().ok()?.is_none().then(|| reader.tracks()[0].clone())
}

/// The frames of delay, of padding and of sound, if the ID3 tag that was just read states them.
fn tagged_span(sink: &Sink) -> Option<[u64; 3]> {
    let tag = Id3::new(&sink.notes.parts.last().filter(|it| it.origin == Origin::Id3v2)?.bytes)?;
    let mut texts = tag.frames().filter_map(|frame| frame.named_text());
    let (_, text) = texts.find(|(name, _)| name.eq_ignore_ascii_case("iTunSMPB"))?;
    let [delay, padding, length] = itunes_span(&text)?;
    // Apple states its encoder's 528 alone. So small a figure cannot include the decoder's delay.
    let delay = if delay < DECODER_DELAY { delay + DECODER_DELAY } else { delay };
    Some([delay, padding.max(SLACK_FRAMES), length])
}

/// Reads up to the end of the frames, or to the header of the next file.
pub fn read(source: &mut Source, sink: &mut Sink) -> Result<()> {
    let mut parameters = AudioCodecParameters::new();
    let mut decoder = MpaDecoder::try_new(parameters.for_codec(CODEC_ID_MP3), &Default::default())?;
    let (start, first) = (source.pos(), sink.frames);
    let silences = |[delay, padding, length]: [u64; 3]| {
        [0..delay, delay + length..delay + length + if length > 0 { padding } else { 0 }]
    };
    let mut tagged = tagged_span(sink);
    let (mut stated, mut silent, mut time) = (None, silences(tagged.unwrap_or_default()), 0);
    let (mut channels, mut packets) = (Vec::<Vec<f32>>::new(), 0);
    while let Some((length, spec)) = frame(&peek(source, 4)?) {
        let bytes = peek(source, length)?;
        ensure!(bytes.len() == length, Flaw::Truncated);
        sink.start(spec)?;
        if let Some(track) = header(&bytes) {
            if source.pos() > start {
                break;
            }
            stated = track.num_frames.filter(|&frames| frames > 0);
            let [delay, padding] = [track.delay, track.padding].map(|n| u64::from(n.unwrap_or(0)));
            // A tag may have been copied from another encoding, so the encoder's own word comes first.
            if delay > 0 || tagged.is_none() {
                (tagged, silent) = (None, silences([delay, padding, stated.unwrap_or(0)]));
            }
        } else {
            ensure!(!has_mixed_block(&bytes, spec), Flaw::Foreign("MP3 with mixed blocks".into()));
            let packet = PacketRef::new(0, Timestamp::ZERO, Duration::ZERO, &bytes);
            guarded(|| {
                decoder
                    .decode_ref(&packet)
                    .map(|samples| samples.copy_to_vecs_planar(&mut channels))
            })??;
            let times = time..time + channels[0].len() as u64;
            time = times.end;
            for channel in &mut channels {
                let mut times = times.clone();
                channel.retain(|_| {
                    times.next().is_some_and(|time| !silent.iter().any(|span| span.contains(&time)))
                });
            }
            sink.push(&channels)?;
        }
        source.ignore_bytes(length as u64)?;
        packets += 1;
    }
    // Only four bytes say that a lone frame is MP3.
    if packets == 1 {
        sink.warn("it was read as one frame of MP3, but may be another format that is damaged");
    }
    let found = sink.frames - first;
    let trimmed = if tagged.is_some() { time - found } else { 0 };
    let promised = stated.map_or(found, |frames| frames.saturating_sub(trimmed));
    ensure!(found + SLACK_FRAMES >= promised, Flaw::Short { found, promised });
    sink.compare(tagged.map_or(promised, |[_, _, length]| length), found);
    Ok(())
}
