//! The kinds of tag that are plain lists of text: ID3v1, APE and CAF's. Each reader returns `None` if
//! it did not reach the end.

use lofty::id3::v1::GENRES;
use lofty::picture::Picture;
use lofty::tag::TagType;

use super::losses::Cause;
use super::tags::{Collector, take_number, vorbis_name};
use crate::audio::{guarded, latin1};

/// Splits off the bytes before the next zero, and the zero.
fn take_text<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    let length = rest.iter().position(|&byte| byte == 0)?;
    Some(&rest.split_off(..=length)?[..length])
}

pub fn read_id3v1(bytes: &[u8], found: &mut Collector) -> Option<()> {
    found.count()?;
    let fields = [
        ("TITLE", 3..33),
        ("ARTIST", 33..63),
        ("ALBUM", 63..93),
        ("DATE", 93..97),
        ("COMMENT", 97..127),
    ];
    for (name, place) in fields {
        let text = bytes.get(place)?.split(|&byte| byte == 0).next()?;
        found.add(name, latin1(text).trim());
    }
    if let [0, track @ 1..=255] = bytes[125..127] {
        found.add("TRACKNUMBER", &track.to_string());
    }
    if let Some(genre) = GENRES.get(usize::from(*bytes.get(127)?)) {
        found.add("GENRE", genre);
    }
    Some(())
}

pub fn read_ape(mut bytes: &[u8], found: &mut Collector) -> Option<()> {
    let mut header = &bytes.split_off(..32)?[16..];
    for _ in 0..take_number(&mut header, 4, false)? {
        found.count()?;
        let (size, flags) =
            (take_number(&mut bytes, 4, false)?, take_number(&mut bytes, 4, false)?);
        let (key, value) = (latin1(take_text(&mut bytes)?), bytes.split_off(..size)?);
        let name = match &*key.to_uppercase() {
            "TRACK" => "TRACKNUMBER".to_owned(),
            "DISC" => "DISCNUMBER".to_owned(),
            own => vorbis_name(TagType::Ape, own).unwrap_or(own).to_owned(),
        };
        let is_binary = flags >> 1 & 3 == 1;
        if !is_binary {
            found.add_bytes(&name, value);
        } else if name.starts_with("COVER ART")
            && let Ok(Ok(picture)) = guarded(|| Picture::from_ape_bytes(&key, value))
        {
            found.add_picture(picture);
        } else {
            found.lose(Cause::Unread, &key);
        }
    }
    Some(())
}

pub fn read_caf(mut bytes: &[u8], found: &mut Collector) -> Option<()> {
    for _ in 0..take_number(&mut bytes, 4, true)? {
        found.count()?;
        let key = String::from_utf8_lossy(take_text(&mut bytes)?).to_uppercase();
        // Apple's names, and those that FFmpeg writes.
        let name = match &*key {
            "TEMPO" => "BPM",
            "KEY SIGNATURE" => "INITIALKEY",
            "TRACK NUMBER" | "TRACK" => "TRACKNUMBER",
            "DISC" => "DISCNUMBER",
            "YEAR" => "DATE",
            "COMMENTS" => "COMMENT",
            "ALBUM_ARTIST" => "ALBUMARTIST",
            "ENCODING APPLICATION" => "ENCODER",
            key => key,
        };
        found.add_bytes(name, take_text(&mut bytes)?);
    }
    Some(())
}
