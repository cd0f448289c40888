//! The tags and pictures of an input, from all the kinds of tag that it has, under the names of
//! Vorbis comments. Lofty's tables give those names.

use std::collections::{HashMap, HashSet};
use std::hash::{BuildHasher, RandomState};
use std::mem;

use lofty::picture::Picture;
use lofty::tag::{ItemKey, TagType};

use super::losses::{Cause, Losses};
use super::measured::is_measured;
use super::{Rates, aiff, flac, id3, mp4, text, wav};
use crate::audio::{Origin, Part, SPEAKERS_TAG};

/// The most tags and pictures that are converted from one kind of tag to another.
pub const MAX_ENTRIES: usize = 10_000;

/// No name is longer. Each of a field's values holds a copy of it.
pub const MAX_NAME_BYTES: usize = 255;
/// A value is compared with no more than this many earlier ones of its name.
const MAX_COMPARED: usize = 100;

/// Fields that ID3 and APE write as one, such as "3/12".
pub const PAIRS: [[&str; 2]; 3] =
    [["TRACKNUMBER", "TRACKTOTAL"], ["DISCNUMBER", "DISCTOTAL"], ["MOVEMENT", "MOVEMENTTOTAL"]];

pub struct Field {
    pub name: String,
    pub value: String,
}

#[derive(Default)]
pub struct Tags {
    fields: Vec<Field>,
    pictures: Vec<Picture>,
    /// The values of the tags that were read before this one, by their usual names.
    earlier: HashMap<String, Vec<String>>,
    picture_hashes: HashSet<u64>,
    hasher: RandomState,
    entries: usize,
}

/// What the reader of one kind of tag gives its findings to.
pub struct Collector<'a> {
    tags: &'a mut Tags,
    losses: &'a mut Losses,
    origin: &'a Origin,
}

impl Tags {
    /// Adds what a part holds and no earlier part did.
    pub fn read(&mut self, Part { origin, bytes }: &Part, losses: &mut Losses) {
        let first = self.fields.len();
        let found = &mut Collector { tags: self, losses, origin };
        let whole = match origin {
            Origin::Unread(name) => return losses.add(Cause::Unread, name),
            Origin::CueSheet => return losses.add(Cause::NoPlace, "second cue sheet"),
            Origin::Wav(id) => wav::read_info(id, bytes, found),
            Origin::Aiff(id) => aiff::read_text(id, bytes, found),
            Origin::Caf(_) => text::read_caf(bytes, found),
            Origin::Mp4(id) => mp4::read(id, bytes, found),
            Origin::Id3v2 => id3::read(bytes, found),
            Origin::Id3v1 => text::read_id3v1(bytes, found),
            Origin::Ape => text::read_ape(bytes, found),
            Origin::Comments => flac::read_comments(bytes, found),
            Origin::Picture => flac::read_picture(bytes, false, found),
        };
        match whole {
            _ if self.entries > MAX_ENTRIES => losses.add(Cause::TooMany, "last tags"),
            None => losses.add(Cause::Damaged, format!("{origin} or part of it")),
            Some(()) => {}
        }
        for Field { name, value } in &self.fields[first..] {
            self.earlier.entry(usual_name(name)).or_default().push(bare(value).to_owned());
        }
    }

    /// Notes the tags of a part that goes into the output as it is, so that none arrives twice.
    pub fn note_as_placed(&mut self, part: &Part) {
        let (fields, pictures) = (self.fields.len(), self.pictures.len());
        self.read(part, &mut Losses::default());
        self.fields.truncate(fields);
        self.pictures.truncate(pictures);
    }

    /// What has been added since the last call.
    pub fn take(&mut self, rates: Rates) -> (Vec<Field>, Vec<Picture>) {
        for field in &mut self.fields {
            field.value = moved(&field.name, &field.value, rates).unwrap_or(field.value.clone());
        }
        (mem::take(&mut self.fields), mem::take(&mut self.pictures))
    }
}

impl Collector<'_> {
    /// Counts an entry of the tag. A reader stops when this returns `None`.
    pub fn count(&mut self) -> Option<()> {
        self.tags.entries += 1;
        (self.tags.entries <= MAX_ENTRIES).then_some(())
    }

    pub fn lose(&mut self, cause: Cause, name: &str) {
        if !is_measured(name) {
            self.losses.add(cause, format!("tag {name}"));
        }
    }

    /// Adds a value that is to be UTF-8. Any other encoding would be a guess.
    pub fn add_bytes(&mut self, name: &str, value: &[u8]) {
        match str::from_utf8(value) {
            Ok(value) => self.add(name, value),
            Err(_) => self.lose(Cause::NotUtf8, name),
        }
    }

    /// Adds the values in `text`, between which there are zeros.
    pub fn add(&mut self, name: &str, text: &str) {
        if is_measured(name) || name.eq_ignore_ascii_case(SPEAKERS_TAG) {
            return;
        }
        if name.len() > MAX_NAME_BYTES {
            return self.lose(Cause::Damaged, name);
        }
        let pair = PAIRS.iter().find(|it| it[0] == name && *self.origin != Origin::Comments);
        let values = text.split('\0').map(|value| value.trim_start_matches('\u{FEFF}'));
        for (index, value) in values.filter(|value| !value.is_empty()).enumerate() {
            if index > 0 && self.count().is_none() {
                return;
            }
            match pair.zip(value.split_once('/')) {
                Some(([_, total_name], (number, total))) if total.parse::<u32>().is_ok() => {
                    self.add_one(name, number);
                    self.add_one(total_name, total);
                }
                _ => self.add_one(name, value),
            }
        }
    }

    fn add_one(&mut self, name: &str, value: &str) {
        let usual = usual_name(name);
        let earlier = self.tags.earlier.get(&usual).map_or(&[][..], Vec::as_slice);
        // Older kinds of tag cut a text short, or keep only the year of a date.
        let (short, is_number) = (bare(value), value.parse::<u16>().is_ok());
        let is_same = |other: &String| {
            let rest = other.strip_prefix(short);
            rest.is_some_and(|rest| match rest.chars().next() {
                Some(next) if is_number => !next.is_ascii_digit(),
                Some(_) => *self.origin == Origin::Id3v1,
                None => true,
            })
        };
        if earlier.iter().take(MAX_COMPARED).any(is_same) {
            return;
        }
        match earlier.is_empty() || usual == "COMMENT" {
            true => self.tags.fields.push(Field { name: name.into(), value: value.into() }),
            false => self.losses.add(Cause::Differs, format!("tag {name}={value}")),
        }
    }

    pub fn add_picture(&mut self, picture: Picture) {
        let hash = self.tags.hasher.hash_one((picture.pic_type().as_u8(), picture.data()));
        if self.tags.picture_hashes.insert(hash) {
            self.tags.pictures.push(picture);
        }
    }
}

/// A value without what one kind of tag adds and another does not, such as the 0 of track 01.
fn bare(value: &str) -> &str {
    value.trim().trim_start_matches('0')
}

/// The name that Vorbis comments have for a key of another kind of tag, if they have one.
pub fn vorbis_name(kind: TagType, key: &str) -> Option<&'static str> {
    match ItemKey::from_key(kind, key)? {
        ItemKey::IntegerBpm => Some("BPM"),
        ItemKey::UnsyncLyrics => Some("LYRICS"),
        item => item.map_key(TagType::VorbisComments),
    }
}

/// One spelling for all the names of a field, such as TOTALTRACKS and TrackTotal.
pub fn usual_name(name: &str) -> String {
    vorbis_name(TagType::VorbisComments, name).map_or_else(|| name.to_uppercase(), String::from)
}

/// The new value of a field that counts frames, as the loops of game music do.
pub fn moved(name: &str, value: &str, rates: Rates) -> Option<String> {
    let name = name.to_uppercase().replace('_', "");
    let counts_frames = matches!(&*name, "LOOPSTART" | "LOOPEND" | "LOOPLENGTH" | "TIMEREFERENCE");
    let frame = value.trim().parse().ok().filter(|_| counts_frames && rates.differ())?;
    Some(rates.moved(frame).to_string())
}

/// Splits off a number of `bytes` bytes.
pub fn take_number(rest: &mut &[u8], bytes: usize, is_big_endian: bool) -> Option<usize> {
    Some(crate::audio::number(rest.split_off(..bytes)?, is_big_endian) as usize)
}
