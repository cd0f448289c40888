//! WAV's chunks of markers, loops, times and tags.

use std::iter;

use lofty::tag::TagType;

use super::losses::{Cause, Losses};
use super::measured::{is_measured, is_mentioned};
use super::tags::{Collector, vorbis_name};
use super::{Rates, xml};
use crate::audio::{Id, Origin, latin1, number};

pub fn chunk(id: &Id, body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

/// Splits off a chunk, and returns its name and contents.
fn take_chunk<'a>(chunks: &mut &'a [u8]) -> Option<(&'a Id, &'a [u8])> {
    let size = number(chunks.get(4..8)?, false) as usize;
    let chunk = chunks.split_off(..size.checked_add(8)?)?;
    // An odd chunk is followed by a pad byte, which some writers forget.
    if size % 2 == 1 && chunks.first().is_some_and(|byte| !byte.is_ascii_alphabetic()) {
        chunks.split_off_first();
    }
    Some((chunk.first_chunk()?, &chunk[8..]))
}

pub fn split(mut chunks: &[u8]) -> impl Iterator<Item = (&Id, &[u8])> {
    iter::from_fn(move || take_chunk(&mut chunks))
}

/// What a warning calls a chunk.
pub fn name(id: &Id, body: &[u8]) -> String {
    String::from(match id {
        b"cue " => "cue markers",
        b"smpl" => "loops or root note",
        b"inst" => "key range",
        b"acid" => "loop tempo and beats",
        b"bext" => "broadcast data",
        b"id3 " => "ID3 tags",
        _ if info(id, body).is_some() => "INFO tags",
        b"LIST" | b"list" if body.starts_with(b"adtl") => "marker names",
        _ => return Origin::Wav(*id).to_string(),
    })
}

/// The fields of a chunk that is a list of tags.
pub fn info<'a>(id: &Id, body: &'a [u8]) -> Option<&'a [u8]> {
    body.strip_prefix(b"INFO").filter(|_| id.eq_ignore_ascii_case(b"LIST"))
}

pub fn read_info(id: &Id, body: &[u8], found: &mut Collector) -> Option<()> {
    let mut fields = info(id, body)?;
    let padding = fields.iter().rev().take_while(|&&byte| byte == 0).count();
    while fields.len() > padding {
        found.count()?;
        let (id, value) = take_chunk(&mut fields)?;
        let key = latin1(id);
        let name = match id {
            b"IBPM" => "BPM",
            b"IENG" => "ENGINEER",
            b"IKEY" => "KEYWORDS",
            b"ISBJ" => "SUBJECT",
            _ => vorbis_name(TagType::RiffInfo, &key).unwrap_or(&key),
        };
        found.add_bytes(name, value.split(|&byte| byte == 0).next()?);
    }
    Some(())
}

/// A whole chunk for the output, without its measured values and with its positions moved.
pub fn carry(id: Id, mut body: Vec<u8>, rates: Rates, losses: &mut Losses) -> Vec<u8> {
    let mut cause = None;
    match &id {
        b"bext" => _ = forget_loudness(&mut body),
        b"iXML" | b"axml" | b"_PMX" => {
            if xml::blank(&mut body, is_measured).is_none() && is_mentioned(&body) {
                cause = Some(Cause::MayBeMeasured);
            } else if rates.differ() {
                match xml::blank(&mut body, counts_frames) {
                    Some(0) => {}
                    Some(_) => losses.add(Cause::OldRate, format!("times in {}", Origin::Wav(id))),
                    None => cause = Some(Cause::OldRate),
                }
            }
        }
        _ => {}
    }
    if rates.differ() && move_positions(&id, &mut body, rates).is_none() {
        cause = Some(Cause::OldRate);
    }
    match cause {
        Some(cause) => {
            losses.add(cause, name(&id, &body));
            Vec::new()
        }
        None => chunk(&id, &body),
    }
}

/// Whether an element of iXML or XMP is true only at the file's rate. The others state their own.
fn counts_frames(name: &str) -> bool {
    let names = [
        "FILE_SAMPLE_RATE",
        "SYNC_POINT_LIST",
        "BWF_TIME_REFERENCE_LOW",
        "BWF_TIME_REFERENCE_HIGH",
    ];
    names.contains(&name) || name == "timeReference"
}

/// Marks the five loudness figures of a `bext` chunk as not measured (EBU Tech 3285). Before
/// version 2 their place is reserved, though some writers fill it.
fn forget_loudness(bext: &mut [u8]) -> Option<()> {
    let has_figures = number(bext.get(346..348)?, false) >= 2;
    let unknown = if has_figures { i16::MAX } else { 0 };
    bext.get_mut(412..422)?.copy_from_slice([unknown.to_le_bytes(); 5].as_flattened());
    Some(())
}

/// Moves each count of frames to the new rate. `None` if that cannot be done.
fn move_positions(id: &Id, body: &mut [u8], rates: Rates) -> Option<()> {
    let put = |field: &mut [u8], value: u64| {
        let bytes = value.to_le_bytes();
        let (low, high) = bytes.split_at(field.len());
        high.iter().all(|&byte| byte == 0).then(|| field.copy_from_slice(low))
    };
    let shift = |field: &mut [u8]| put(field, rates.moved(number(field, false)));
    let count = |body: &[u8], at: usize| Some(number(body.get(at..at + 4)?, false) as usize);
    match id {
        b"cue " => {
            for point in body.get_mut(4..)?.chunks_exact_mut(24) {
                shift(&mut point[4..8])?;
                shift(&mut point[20..])?;
            }
        }
        b"smpl" => {
            let loops = count(body, 28)?;
            put(&mut body[8..12], 1_000_000_000 / u64::from(rates.to_hz))?;
            for entry in body.get_mut(36..)?.chunks_exact_mut(24).take(loops) {
                shift(&mut entry[8..12])?;
                // The end is the loop's last frame, so the frame after it is the one to move.
                let after = rates.moved(number(&entry[12..16], false) + 1);
                put(&mut entry[12..16], after.saturating_sub(1))?;
            }
        }
        b"plst" => {
            let mut segments = body.get_mut(4..)?.chunks_exact_mut(12);
            segments.try_for_each(|segment| shift(&mut segment[4..8]))?;
        }
        b"bext" => shift(body.get_mut(338..346)?)?,
        b"cart" => {
            // A timer with no name is not in use.
            let timers = body.get_mut(684..748)?.chunks_exact_mut(8);
            timers.filter(|it| it[0] != 0).try_for_each(|timer| shift(&mut timer[4..]))?;
        }
        b"LIST" | b"list" if body.starts_with(b"adtl") => {
            let mut at = 4;
            while let Some(size) = count(body, at + 4) {
                // A region's length.
                if body[at..].starts_with(b"ltxt") {
                    shift(body.get_mut(at + 12..at + 16)?)?;
                }
                at += 8 + size.next_multiple_of(2);
            }
        }
        // ACID's slices, and the length of a wavetable's cycle.
        b"strc" | b"clm " => return None,
        _ => {}
    }
    Some(())
}
