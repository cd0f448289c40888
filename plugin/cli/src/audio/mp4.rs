//! M4A through Symphonia. That ignores the edit list, limits no box, and would read on past the end,
//! so the boxes are looked over first.

use std::io::{self, Read, Seek, SeekFrom};
use std::iter;
use std::ops::Range;

use anyhow::{Context, Result, ensure};
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_ALAC};
use symphonia::core::formats::{FormatReader, Track};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadBytes};
use symphonia::default::formats::IsoMp4Reader;

use super::apple::{MAX_PACKET_BYTES, Packets};
use super::flaw::{check_size, guarded};
use super::{Flaw, MAX_HELD_BYTES, Origin, Sink, VIEW_BYTES, is_boundary, kind, number, tags};
use crate::input::{Source, make_seekable, peek, take};

pub fn read(source: &mut Source, sink: &mut Sink) -> Result<()> {
    let file_end = make_seekable(source)?;
    let (start, head) = (source.pos(), peek(source, VIEW_BYTES)?);
    // Pictures come in such boxes too.
    let movie = survey(source, file_end)?.with_context(|| match kind::foreign(&head) {
        picture @ Flaw::NotAudio(_) => picture,
        _ => Flaw::Truncated,
    })?;
    let has_sound = boxes(&movie, b"trak").any(|track| handler(track) == Some(b"soun"));
    ensure!(has_sound, "it is a video or another MP4 or MOV file with no sound track");
    hold_user_data(&movie, sink);
    let range = start..source.pos();
    source.seek(SeekFrom::Start(start))?;
    let part = Box::new(Part(source, range.clone()));
    let bytes = MediaSourceStream::new(part, Default::default());
    let mut reader = guarded(|| IsoMp4Reader::try_new(bytes, Default::default()))??;
    read_track(&mut reader, &movie, sink)?;
    drop(reader);
    source.seek(SeekFrom::Start(range.end))?;
    Ok(())
}

/// Goes to the end of the boxes, and returns the contents of the one that describes the tracks.
fn survey(source: &mut Source, file_end: u64) -> Result<Option<Vec<u8>>> {
    let (start, mut movie, mut held) = (source.pos(), None, 0);
    loop {
        let (at, view) = (source.pos(), peek(source, VIEW_BYTES)?);
        let is_name = |name: &[u8]| name.iter().all(|byte| (b' '..=b'~').contains(byte));
        let Some((name, head, size)) = header(&view, file_end - at).filter(|it| is_name(it.0))
        else {
            return Ok(movie);
        };
        let is_whole = size <= file_end - at;
        ensure!(is_whole || !matches!(name, b"moov" | b"moof" | b"mdat"), Flaw::Truncated);
        if !is_whole || (at > start && is_boundary(&view)) {
            return Ok(movie);
        }
        if matches!(name, b"moov" | b"moof" | b"meta" | b"sidx" | b"ftyp") {
            held += size;
            check_size("index", held, MAX_HELD_BYTES)?;
        }
        if name == b"moov" {
            source.ignore_bytes(head)?;
            movie = Some(take(source, size - head)?);
        }
        source.seek(SeekFrom::Start(at + size))?;
    }
}

/// What kind of track these are the contents of.
fn handler(track: &[u8]) -> Option<&[u8]> {
    find(track, &[b"mdia", b"hdlr"])?.get(8..12)
}

/// Hands the tags on for the output, and notes the chapters and the video.
fn hold_user_data(movie: &[u8], sink: &mut Sink) {
    let own = children(movie).filter(|(name, _)| *name == b"meta");
    for (name, contents) in boxes(movie, b"udta").flat_map(children).chain(own) {
        match name {
            b"free" | b"skip" => {}
            b"chpl" => sink.pass_over("chapters"),
            _ => sink.hold(Origin::Mp4(*name), contents.to_vec()),
        }
    }
    for track in boxes(movie, b"trak") {
        if find(track, &[b"tref", b"chap"]).is_some() {
            sink.pass_over("chapters");
        }
        if handler(track) == Some(b"vide") {
            sink.pass_over("video or picture track");
        }
    }
}

/// How to decode a track, if it holds AAC or ALAC.
fn parameters(track: &Track, contents: &[u8]) -> Option<AudioCodecParameters> {
    let known = track.codec_params.as_ref().and_then(|it| it.audio());
    if let Some(known) = known.filter(|it| [CODEC_ID_AAC, CODEC_ID_ALAC].contains(&it.codec)) {
        return Some(known.clone());
    }
    // QuickTime keeps ALAC's description one box deeper than Symphonia looks.
    let descriptions = find(contents, &[b"mdia", b"minf", b"stbl", b"stsd"])?;
    let entry = find(descriptions.get(8..)?, &[b"alac"])?;
    let fields = [28, 44, 64].get(number(entry.get(8..10)?, true) as usize)?;
    let cookie = find(entry.get(*fields..)?, &[b"wave", b"alac"])?.get(4..28)?;
    let mut parameters = AudioCodecParameters::new();
    parameters.for_codec(CODEC_ID_ALAC).extra_data = Some(cookie.into());
    Some(parameters)
}

fn read_track(reader: &mut IsoMp4Reader, movie: &[u8], sink: &mut Sink) -> Result<()> {
    let tracks = reader.tracks().iter().zip(boxes(movie, b"trak"));
    let mut sounds = tracks.filter(|(_, contents)| handler(contents) == Some(b"soun"));
    let (track, parameters, contents) = sounds
        .next()
        .and_then(|(track, contents)| Some((track, parameters(track, contents)?, contents)))
        .with_context(|| Flaw::Foreign("MP4 or MOV whose sound is neither AAC nor ALAC".into()))?;
    if sounds.next().is_some() {
        sink.warn("only the first of its sound tracks was read");
    }
    let sizes = find(contents, &[b"mdia", b"minf", b"stbl", b"stsz"]).unwrap_or_default();
    // The third field is their count.
    let sizes = sizes.chunks(4).enumerate().filter(|(index, _)| *index != 2);
    let largest = sizes.map(|(_, size)| number(size, true)).max();
    check_size("packet", largest.unwrap_or(0), MAX_PACKET_BYTES)?;

    let (id, mut packets) = (track.id, Packets::start(&parameters, sink)?);
    let edited = edited_span(movie, contents, track, packets.rate_hz, sink);
    (packets.delay, packets.length) = itunes_span(reader).unwrap_or(edited);
    while let Some(packet) = guarded(|| reader.next_packet())?? {
        if packet.track_id == id {
            packets.decode(&packet.data, sink)?;
        }
    }
    packets.finish()
}

/// The delay and the length in frames, as Apple's encoders state them in a tag.
fn itunes_span(reader: &mut IsoMp4Reader) -> Option<(u64, Option<u64>)> {
    let mut metadata = reader.metadata();
    let mut tags = metadata.skip_to_latest()?.media.tags.iter();
    let text = tags.find(|tag| tag.raw.key.ends_with("iTunSMPB"))?.raw.value.to_string();
    tags::itunes_span(&text).map(|[delay, _, length]| (delay, Some(length)))
}

/// The delay and the length in frames, by a track's edit list and its own duration.
fn edited_span(
    movie: &[u8],
    contents: &[u8],
    track: &Track,
    rate_hz: u32,
    sink: &mut Sink,
) -> (u64, Option<u64>) {
    let frames = |ticks: u64, scale: u64| {
        (ticks as f64 * f64::from(rate_hz) / scale.max(1) as f64).round() as u64
    };
    let track_scale = track.time_base.map_or(1, |base| base.denom.get().into());
    // A file in fragments may state the duration of none or of some.
    let duration = track.duration.filter(|_| find(movie, &[b"mvex"]).is_none());
    let all = duration.map(|ticks| frames(ticks.get(), track_scale));
    // Times are twice as wide in version 1 of a box.
    let width = |fields: &[u8]| if fields.first() == Some(&1) { 8 } else { 4 };
    let fields = find(movie, &[b"mvhd"]).unwrap_or_default();
    let movie_scale =
        fields.get(4 + 2 * width(fields)..8 + 2 * width(fields)).map_or(1, |it| number(it, true));
    let list = find(contents, &[b"edts", b"elst"]).unwrap_or_default();
    let entries = list.get(8..).unwrap_or_default().chunks_exact(2 * width(list) + 4);
    // An entry that starts at −1 is a pause.
    let mut edits =
        entries.map(|entry| entry.split_at(width(list))).filter(|(_, rest)| rest[0] != 0xFF);
    let Some((duration, rest)) = edits.next() else {
        return (0, all);
    };
    if edits.next().is_some() {
        sink.warn("it has a list of several edits, which was ignored");
        return (0, all);
    }
    let delay = frames(number(&rest[..width(list)], true), track_scale);
    let edited = frames(number(duration, true), movie_scale);
    // The movie's clock is often too coarse to give the last frame, which the track's then does.
    let length = all.map(|all| match all.saturating_sub(delay) {
        left if edited == 0 || left <= edited.saturating_add(frames(1, movie_scale)) => left,
        _ => edited,
    });
    (delay, length)
}

/// A box's name, and the lengths of its header and of all of it. `rest` is the room that it has.
fn header(view: &[u8], rest: u64) -> Option<(&[u8], u64, u64)> {
    let name = view.get(4..8)?;
    let (head, size) = match number(&view[..4], true) {
        0 => (8, rest),
        1 => (16, number(view.get(8..16)?, true)),
        size => (8, size),
    };
    (size >= head).then_some((name, head, size))
}

/// The name and the contents of each box.
pub fn children(mut bytes: &[u8]) -> impl Iterator<Item = (&[u8; 4], &[u8])> {
    iter::from_fn(move || {
        let (name, head, size) = header(bytes, bytes.len() as u64)?;
        Some((name.try_into().ok()?, bytes.split_off(..size as usize)?.get(head as usize..)?))
    })
}

/// The contents of the boxes of one name.
fn boxes<'a>(bytes: &'a [u8], wanted: &[u8; 4]) -> impl Iterator<Item = &'a [u8]> {
    children(bytes).filter(move |(name, _)| *name == wanted).map(|(_, contents)| contents)
}

fn find<'a>(bytes: &'a [u8], path: &[&[u8; 4]]) -> Option<&'a [u8]> {
    path.iter().try_fold(bytes, |bytes, name| boxes(bytes, name).next())
}

/// A stretch of the input as a file of its own.
struct Part<'a>(&'a mut Source, Range<u64>);

impl Read for Part<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let left = self.1.end.saturating_sub(self.0.pos());
        self.0.take(left).read(bytes)
    }
}

impl Seek for Part<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(offset) => self.1.start.saturating_add(offset),
            SeekFrom::Current(offset) => self.0.pos().saturating_add_signed(offset),
            SeekFrom::End(offset) => self.1.end.saturating_add_signed(offset),
        };
        self.0.seek(SeekFrom::Start(position.clamp(self.1.start, self.1.end)))?;
        Ok(position.saturating_sub(self.1.start))
    }
}

impl MediaSource for Part<'_> {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.1.end - self.1.start)
    }
}
