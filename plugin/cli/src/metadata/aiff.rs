//! AIFF's texts, and its markers and loops in the form that WAV has for them.

use lofty::tag::TagType;

use super::losses::{Cause, Losses};
use super::tags::{Collector, take_number, vorbis_name};
use super::wav::chunk;
use crate::audio::{Id, Origin, Part, latin1};

struct Marker<'a> {
    id: u32,
    frame: u32,
    name: &'a [u8],
}

pub fn read_text(id: &Id, mut bytes: &[u8], found: &mut Collector) -> Option<()> {
    found.count()?;
    if id != b"COMT" {
        found.add_bytes(vorbis_name(TagType::AiffText, &latin1(id))?, bytes);
        return Some(());
    }
    for _ in 0..take_number(&mut bytes, 2, true)? {
        found.count()?;
        // A time and a marker come first.
        bytes.split_off(..6)?;
        let length = take_number(&mut bytes, 2, true)?;
        found.add_bytes("COMMENT", bytes.split_off(..length)?);
        _ = bytes.split_off(..length % 2);
    }
    Some(())
}

/// The same parts, with WAV's chunks in place of `MARK` and `INST`.
pub fn with_wav_markers(parts: Vec<Part>, rate_hz: u32, losses: &mut Losses) -> Vec<Part> {
    let is_marks =
        |part: &Part| matches!(&part.origin, Origin::Aiff(id) if [b"MARK", b"INST"].contains(&id));
    let (own, mut parts): (Vec<_>, Vec<_>) = parts.into_iter().partition(is_marks);
    let (marks, instruments): (Vec<_>, Vec<_>) =
        own.iter().partition(|part| part.origin == Origin::Aiff(*b"MARK"));
    for second in marks.iter().skip(1).chain(instruments.iter().skip(1)) {
        losses.add(Cause::Unread, format!("second {}", second.origin));
    }
    let mut add = |id: &Id, bytes: Vec<u8>| parts.push(Part { origin: Origin::Wav(*id), bytes });

    let markers = marks.first().map_or(Some(Vec::new()), |part| markers(&part.bytes));
    if markers.is_none() {
        losses.add(Cause::Damaged, "markers");
    }
    let markers = markers.unwrap_or_default();
    if !markers.is_empty() {
        let data = u32::from_le_bytes(*b"data");
        let points = markers.iter().flat_map(|it| [it.id, it.frame, data, 0, 0, it.frame]);
        add(b"cue ", words([markers.len() as u32].into_iter().chain(points)));
        let label = |it: &Marker| chunk(b"labl", &[&it.id.to_le_bytes(), it.name, &[0]].concat());
        add(b"LIST", b"adtl".iter().copied().chain(markers.iter().flat_map(label)).collect());
    }
    if let Some(instrument) = instruments.first() {
        match sampler_chunks(&instrument.bytes, &markers, rate_hz) {
            Some([sampler, instrument]) => {
                add(b"smpl", sampler);
                add(b"inst", instrument);
            }
            None => losses.add(Cause::Damaged, "loops"),
        }
    }
    parts
}

fn words(words: impl IntoIterator<Item = u32>) -> Vec<u8> {
    words.into_iter().flat_map(u32::to_le_bytes).collect()
}

fn markers(mut bytes: &[u8]) -> Option<Vec<Marker<'_>>> {
    let count = take_number(&mut bytes, 2, true)?;
    let marker = |_| {
        let id = take_number(&mut bytes, 2, true)? as u32;
        let frame = take_number(&mut bytes, 4, true)? as u32;
        let length = take_number(&mut bytes, 1, true)?;
        let name = bytes.split_off(..length)?;
        _ = bytes.split_off(..1 - length % 2);
        Some(Marker { id, frame, name })
    };
    (0..count).map(marker).collect()
}

/// The contents of `smpl` and `inst` for those of `INST`.
fn sampler_chunks(bytes: &[u8], markers: &[Marker], rate_hz: u32) -> Option<[Vec<u8>; 2]> {
    let &[note, cents, low, high, softest, loudest, _, gain_db, ref loops @ ..] =
        bytes.get(..20)?
    else {
        return None;
    };
    let mut entries = Vec::new();
    // The sustain loop and the release loop each have a mode and two markers.
    for (index, mut fields) in (0..).zip(loops.chunks(6)) {
        let [mode, start, end] = [(); 3].map(|()| take_number(&mut fields, 2, true));
        let frame = |id: Option<usize>| markers.iter().find(|it| Some(it.id as usize) == id);
        if let Some(mode @ (1 | 2)) = mode {
            // AIFF's end lies after the loop's last frame, and WAV's on it.
            let (start, end) = (frame(start)?.frame, frame(end)?.frame.checked_sub(1)?);
            entries.push([index, mode as u32 - 1, start, end, 0, 0]);
        }
    }
    let head = [0, 0, 1_000_000_000 / rate_hz, note.into(), 0, 0, 0, entries.len() as u32, 0];
    let sampler = words(head.into_iter().chain(entries.into_iter().flatten()));
    Some([sampler, vec![note, cents, gain_db, low, high, softest, loudest]])
}
