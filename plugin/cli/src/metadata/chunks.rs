//! The WAV chunks that go from the input to the output.

use std::iter;

use super::measured::is_mentioned;
use super::{id3, xml};
use crate::audio::number;

/// Each chunk's name and contents.
fn split(mut chunks: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    iter::from_fn(move || {
        let size = number(chunks.get(4..8)?, false) as usize;
        let chunk = chunks.split_off(..8 + size.next_multiple_of(2))?;
        Some((&chunk[..4], &chunk[8..8 + size]))
    })
}

/// Whether there are loops, cues or times among them.
pub fn has_more_than_tags(chunks: &[u8]) -> bool {
    split(chunks).any(|(id, body)| !id.eq_ignore_ascii_case(b"id3 ") && !body.starts_with(b"INFO"))
}

/// The same chunks without their measured values.
pub fn forget_measurements(chunks: Vec<u8>, warnings: &mut Vec<String>) -> Vec<u8> {
    let mut kept = Vec::with_capacity(chunks.len());
    for (id, body) in split(&chunks) {
        let changed = match id {
            b"bext" => Some(without_loudness(body)),
            b"id3 " | b"ID3 " => id3::without_measurements(body),
            b"iXML" | b"axml" | b"_PMX" => xml::without_measurements(body),
            _ => Some(None),
        };
        if changed.is_none() && is_mentioned(body) {
            warnings.push(format!(
                "its chunk \"{}\" cannot be parsed and may describe the old sound, so it was left out",
                id.escape_ascii()
            ));
            continue;
        }
        let changed = changed.flatten();
        let body = changed.as_deref().unwrap_or(body);
        for part in [id, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]] {
            kept.extend(part);
        }
    }
    kept
}

/// Marks the five loudness figures of a `bext` chunk as not measured (EBU Tech 3285). Before
/// version 2 their place is reserved, though some writers fill it.
fn without_loudness(bext: &[u8]) -> Option<Vec<u8>> {
    let has_figures = number(bext.get(346..348)?, false) >= 2;
    let unknown = if has_figures { i16::MAX } else { 0 };
    let mut bext = bext.to_vec();
    bext.get_mut(412..422)?.copy_from_slice([unknown.to_le_bytes(); 5].as_flattened());
    Some(bext)
}
