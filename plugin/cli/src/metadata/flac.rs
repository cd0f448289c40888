//! Vorbis comments, and FLAC's pictures and cue sheet.

use figure_four_player::Format;
use lofty::config::ParsingMode;
use lofty::picture::{Picture, PictureInformation};

use super::Rates;
use super::losses::{Cause, Losses};
use super::tags::{Collector, Field, take_number};
use crate::audio::{SPEAKERS_TAG, Spec, guarded, number};
use crate::writer::SIGNATURE;

pub const MAX_BLOCK_BYTES: usize = (1 << 24) - 1;
/// The bytes of a cue sheet ahead of its tracks, and the place of the flag that marks it as a CD's.
const SHEET_HEAD_BYTES: usize = 396;
const IS_CD: usize = 136;

pub fn read_comments(mut bytes: &[u8], found: &mut Collector) -> Option<()> {
    let vendor = take_number(&mut bytes, 4, false)?;
    bytes.split_off(..vendor)?;
    for _ in 0..take_number(&mut bytes, 4, false)? {
        found.count()?;
        let length = take_number(&mut bytes, 4, false)?;
        let mut halves = bytes.split_off(..length)?.splitn(2, |&byte| byte == b'=');
        let name = String::from_utf8_lossy(halves.next()?);
        match halves.next() {
            Some(value) if name.eq_ignore_ascii_case("METADATA_BLOCK_PICTURE") => {
                read_picture(value, true, found)
                    .unwrap_or_else(|| found.lose(Cause::Damaged, &name));
            }
            Some(value) => found.add_bytes(&name, value),
            None if name.is_empty() => {}
            None => found.lose(Cause::Damaged, &name),
        }
    }
    Some(())
}

pub fn read_picture(bytes: &[u8], is_base64: bool, found: &mut Collector) -> Option<()> {
    found.count()?;
    let read = || Picture::from_flac_bytes(bytes, is_base64, ParsingMode::BestAttempt);
    found.add_picture(guarded(read).ok()?.ok()?.0);
    Some(())
}

fn block(kind: u8, contents: &[u8]) -> Vec<u8> {
    [&[kind], &(contents.len() as u32).to_be_bytes()[1..], contents].concat()
}

/// The block of comments, which also names the speakers if they are not the usual ones.
pub fn comments(fields: &[Field], spec: Spec, losses: &mut Losses) -> Vec<u8> {
    let speakers = spec.speakers.filter(|&mask| mask != Format::usual_speakers(spec.channels));
    let speakers =
        speakers.map(|mask| Field { name: SPEAKERS_TAG.into(), value: format!("0x{mask:04X}") });
    let counted = |text: &str| [&(text.len() as u32).to_le_bytes(), text.as_bytes()].concat();
    let (vendor, mut list, mut count) = (counted(SIGNATURE), Vec::new(), 0u32);
    for Field { name, value } in speakers.iter().chain(fields) {
        let is_legal = name.bytes().all(|byte| (b' '..=b'}').contains(&byte) && byte != b'=');
        let comment = counted(&format!("{name}={value}"));
        if !is_legal {
            losses.add(Cause::NoPlace, format!("tag named \"{name}\""));
        } else if vendor.len() + 4 + list.len() + comment.len() > MAX_BLOCK_BYTES {
            losses.add(Cause::TooLarge, format!("tag {name}"));
        } else {
            list.extend(comment);
            count += 1;
        }
    }
    block(4, &[&vendor[..], &count.to_le_bytes(), &list].concat())
}

pub fn picture(picture: &Picture, losses: &mut Losses) -> Vec<u8> {
    let size = guarded(|| PictureInformation::from_picture(picture).ok()).ok().flatten();
    let contents = picture.as_flac_bytes(size.unwrap_or_default(), false);
    if contents.len() > MAX_BLOCK_BYTES {
        losses.add(Cause::TooLarge, "picture");
        return Vec::new();
    }
    block(6, &contents)
}

pub fn cue_sheet(mut sheet: Vec<u8>, rates: Rates, losses: &mut Losses) -> Vec<u8> {
    if move_tracks(&mut sheet, rates).is_none() {
        losses.add(Cause::Damaged, "cue sheet");
        return Vec::new();
    }
    block(5, &sheet)
}

/// Moves each track and index to the new rate. `None` if the sheet is not well formed.
fn move_tracks(sheet: &mut [u8], rates: Rates) -> Option<()> {
    let (head, mut rest) = sheet.split_at_mut_checked(SHEET_HEAD_BYTES)?;
    let tracks = head[SHEET_HEAD_BYTES - 1];
    if rates.differ() {
        // A CD's sheet holds only at 44.1 kHz, and only a CD's has a lead-in.
        head[IS_CD - 8..=IS_CD].fill(0);
    }
    for left in (0..tracks).rev() {
        let track = rest.split_off_mut(..36)?;
        let start = number(&track[..8], true);
        track[..8].copy_from_slice(&rates.moved(start).to_be_bytes());
        if left == 0 && rates.differ() {
            // The number of the lead-out, on anything but a CD.
            track[8] = 255;
        }
        for index in rest.split_off_mut(..12 * usize::from(track[35]))?.chunks_mut(12) {
            let frame = rates.moved(start.checked_add(number(&index[..8], true))?);
            index[..8].copy_from_slice(&(frame - rates.moved(start)).to_be_bytes());
        }
    }
    rest.is_empty().then_some(())
}
