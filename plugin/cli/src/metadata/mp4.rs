//! The tags of M4A and MOV. Lofty's reader keeps only the first of several values, passes over numbers
//! and QuickTime's own forms, and does not say what it has dropped.

use lofty::id3::v1::GENRES;
use lofty::picture::{MimeType, Picture, PictureType};
use lofty::tag::TagType;

use super::losses::Cause;
use super::tags::{Collector, MAX_ENTRIES, MAX_NAME_BYTES, take_number, vorbis_name};
use crate::audio::{Id, children, latin1, number};

/// Reads a box of a movie's user data.
pub fn read(id: &Id, mut bytes: &[u8], found: &mut Collector) -> Option<()> {
    found.count()?;
    match id {
        // Only in QuickTime does the first box come without a version ahead of it.
        b"meta" if bytes.get(4..8)? == b"hdlr" => read_list(bytes, found)?,
        b"meta" => read_list(&bytes[4..], found)?,
        // QuickTime's texts each have a length and a language.
        [0xA9, ..] => {
            let length = take_number(&mut bytes, 2, true)?;
            found.add_bytes(&name(&latin1(id)), bytes.get(2..2 + length)?);
        }
        _ => found.lose(Cause::Unread, &latin1(id)),
    }
    Some(())
}

fn child<'a>(bytes: &'a [u8], wanted: &Id) -> Option<&'a [u8]> {
    children(bytes).find(|(id, _)| *id == wanted).map(|(_, contents)| contents)
}

fn read_list(meta: &[u8], found: &mut Collector) -> Option<()> {
    // QuickTime numbers its items, and lists their names apart.
    let keys = child(meta, b"keys").and_then(|keys| keys.get(8..)).unwrap_or_default();
    let keys: Vec<_> = children(keys)
        .take(MAX_ENTRIES)
        .map(|(_, key)| &key[..key.len().min(MAX_NAME_BYTES)])
        .collect();
    for (id, item) in children(child(meta, b"ilst").unwrap_or_default()) {
        let listed = keys.get((number(id, true) as usize).wrapping_sub(1));
        let key = match (id, listed) {
            (_, Some(key)) => String::from_utf8_lossy(key).replace("com.apple.quicktime.", ""),
            (b"----", _) => String::from_utf8_lossy(child(item, b"name")?.get(4..)?).into_owned(),
            _ => latin1(id),
        };
        let name = name(&key);
        if name.len() > MAX_NAME_BYTES {
            return None;
        }
        for (_, data) in children(item).filter(|(id, _)| *id == b"data") {
            found.count()?;
            read_value(id, &name, number(data.get(..4)?, true), data.get(8..)?, found);
        }
    }
    Some(())
}

fn name(key: &str) -> String {
    let known = match key {
        "©swr" => Some("ENCODER"),
        "©cpy" => Some("COPYRIGHT"),
        "©des" => Some("DESCRIPTION"),
        // FFmpeg's names.
        "track" => Some("TRACKNUMBER"),
        "disc" => Some("DISCNUMBER"),
        "album_artist" => Some("ALBUMARTIST"),
        _ => vorbis_name(TagType::Mp4Ilst, key)
            .or_else(|| vorbis_name(TagType::Mp4Ilst, &format!("----:com.apple.iTunes:{key}"))),
    };
    known.map_or_else(|| key.trim_start_matches('©').to_uppercase(), String::from)
}

/// `kind` is one of QuickTime's well-known types.
fn read_value(id: &Id, name: &str, kind: u64, value: &[u8], found: &mut Collector) {
    match (id, kind, value) {
        (_, _, []) => {}
        (b"trkn" | b"disk", _, [_, _, a, b, c, d, ..]) => {
            let thing = if id == b"trkn" { "TRACK" } else { "DISC" };
            for (part, count) in [("NUMBER", [*a, *b]), ("TOTAL", [*c, *d])] {
                if count != [0, 0] {
                    found.add(&format!("{thing}{part}"), &u16::from_be_bytes(count).to_string());
                }
            }
        }
        (b"gnre", _, &[0, index @ 1..=255]) if usize::from(index) <= GENRES.len() => {
            found.add("GENRE", GENRES[usize::from(index) - 1]);
        }
        (b"covr", ..) | (_, 12..=14 | 27, _) => {
            let picture = Picture::unchecked(value.to_vec()).pic_type(PictureType::CoverFront);
            let known = Picture::from_reader(&mut &*value).ok();
            let mime = known.and_then(|it| it.mime_type().cloned());
            found.add_picture(
                picture.mime_type(mime.unwrap_or(MimeType::from_str("image/"))).build(),
            );
        }
        (_, 1, _) => found.add_bytes(name, value),
        (_, 2, _) => found.add(name, &encoding_rs::UTF_16BE.decode(value).0),
        (_, 0 | 21 | 22, _) if value.len() <= 8 => {
            found.add(name, &number(value, true).to_string())
        }
        _ => found.lose(Cause::Unread, name),
    }
}
