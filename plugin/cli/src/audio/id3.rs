//! Splits an ID3v2 tag into its frames, and has lofty parse one at a time. Given a whole tag, lofty
//! drops what it cannot read without a word, and takes time by the square of the frames.

use std::borrow::Cow;
use std::io::{Cursor, Read};
use std::iter;

use lofty::config::{ParseOptions, ParsingMode};
use lofty::file::AudioFile;
use lofty::id3::v2::util::synchsafe::UnsynchronizedStream;
use lofty::id3::v2::{Frame, upgrade_v2, upgrade_v3};
use lofty::iff::wav::WavFile;

use super::tags::syncsafe;
use super::{guarded, number};

pub struct Id3<'a> {
    /// 2, 3 or 4.
    pub version: u8,
    /// The frames and the padding.
    body: Cow<'a, [u8]>,
}

/// A frame with its header.
pub struct RawFrame<'a> {
    version: u8,
    pub bytes: &'a [u8],
}

impl<'a> Id3<'a> {
    pub fn new(bytes: &'a [u8]) -> Option<Self> {
        let (&[b'I', b'D', b'3', version @ 2..=4, _, flags, ref size @ ..], rest) =
            bytes.split_at_checked(10)?
        else {
            return None;
        };
        let stated = &rest[..rest.len().min(syncsafe(size) as usize)];
        let mut body = Cow::Borrowed(stated);
        // From version 4, each frame says for itself that it is unsynchronised.
        if flags & 0x80 != 0 && version < 4 {
            let mut plain = Vec::new();
            UnsynchronizedStream::new(stated).read_to_end(&mut plain).ok()?;
            body = plain.into();
        }
        if flags & 0x40 != 0 {
            let size = body.get(..4)?;
            let extension = if version == 4 { syncsafe(size) } else { 4 + number(size, true) };
            body = body.get(extension as usize..)?.to_vec().into();
        }
        Some(Self { version, body })
    }

    /// A whole tag around these frames.
    pub fn wrap(version: u8, frames: &[u8]) -> Vec<u8> {
        let size = [21, 14, 7, 0].map(|shift| (frames.len() >> shift & 0x7F) as u8);
        [&[b'I', b'D', b'3', version, 0, 0][..], &size, frames].concat()
    }

    pub fn frames(&self) -> impl Iterator<Item = RawFrame<'_>> {
        let (version, mut rest) = (self.version, &self.body[..]);
        iter::from_fn(move || {
            let length = frame_length(version, rest)?;
            Some(RawFrame { version, bytes: rest.split_off(..length)? })
        })
    }

    /// What follows the last whole frame, if it is a damaged frame rather than padding.
    pub fn damaged_rest(&self) -> Option<&[u8]> {
        let end = self.frames().map(|frame| frame.bytes.len()).sum();
        let rest = &self.body[end..];
        let is_stray = end > 0 && rest.first().is_some_and(|&byte| byte != 0);
        (is_stray || frame_length(self.version, rest).is_some()).then_some(rest)
    }
}

/// The stated length of the frame at the start of `view`, with its header.
pub fn frame_length(version: u8, view: &[u8]) -> Option<usize> {
    let (field, header) = if version == 2 { (3, 6) } else { (4, 10) };
    let (id, size) = view.get(..header)?[..2 * field].split_at(field);
    // Some taggers fill up a name of version 2 to four bytes.
    let is_name = id[..3].iter().all(|byte| byte.is_ascii_uppercase() || byte.is_ascii_digit())
        && id[3..].iter().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b' ' | 0));
    let size = if version == 4 { syncsafe(size) } else { number(size, true) };
    is_name.then_some(header.saturating_add(size as usize))
}

impl RawFrame<'_> {
    fn id_bytes(&self) -> usize {
        if self.version == 2 { 3 } else { 4 }
    }

    /// Its name in version 4, if it has one there.
    pub fn id(&self) -> &str {
        let id = str::from_utf8(&self.bytes[..self.id_bytes()]).unwrap_or_default();
        let id = id.trim_end_matches([' ', '\0']);
        upgrade_v2(id).or(upgrade_v3(id)).unwrap_or(id)
    }

    /// Whether it holds no more than the byte that names an encoding.
    pub fn is_empty(&self) -> bool {
        self.bytes.len() <= if self.version == 2 { 7 } else { 11 }
    }

    pub fn parse(&self) -> Option<Frame<'static>> {
        parse(self.version, self.bytes)
    }

    /// Its text as it was typed. Lofty would cut a date or a list down to what it understands, so it
    /// gets the frame under the name of a title.
    pub fn text(&self) -> Option<String> {
        let title: &[u8] = if self.version == 2 { b"TT2" } else { b"TIT2" };
        match parse(self.version, &[title, &self.bytes[title.len()..]].concat())? {
            Frame::Text(text) => Some(text.value.into_owned()),
            _ => None,
        }
    }

    /// The name and the text of a comment, or of a text that a program has named.
    pub fn named_text(&self) -> Option<(String, String)> {
        match matches!(self.id(), "TXXX" | "COMM").then(|| self.parse())?? {
            Frame::UserText(it) => Some((it.description.into(), it.content.into())),
            Frame::Comment(it) => Some((it.description.into(), it.content.into())),
            _ => None,
        }
    }
}

/// Lofty reads a tag only from a file, so it gets one that holds nothing else.
fn parse(version: u8, frame: &[u8]) -> Option<Frame<'static>> {
    let tag = Id3::wrap(version, frame);
    let [size, outer] = [0, 12].map(|more| (tag.len() as u32 + more).to_le_bytes());
    let file = [b"RIFF", &outer[..], b"WAVEid3 ", &size, &tag, &[0][..tag.len() % 2]].concat();
    let options = ParseOptions::new().read_properties(false).parsing_mode(ParsingMode::BestAttempt);
    let mut file = guarded(|| WavFile::read_from(&mut Cursor::new(file), options)).ok()?.ok()?;
    file.remove_id3v2()?.into_iter().next()
}
