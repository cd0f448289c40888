//! The ID3v2 tag in a WAV chunk.

use std::io::Cursor;

use lofty::config::{ParseOptions, ParsingMode, WriteOptions};
use lofty::file::AudioFile;
use lofty::id3::v2::{Frame, GeneralEncapsulatedObject, Id3v2Tag, Id3v2Version};
use lofty::iff::wav::WavFile;
use lofty::tag::TagExt;

use super::measured::is_measured;
use crate::audio::guarded;

/// The tag without its measured frames. The outer `None` is for a tag that cannot be parsed, and the
/// inner for one that has none.
pub fn without_measurements(bytes: &[u8]) -> Option<Option<Vec<u8>>> {
    let mut tag = guarded(|| parse(bytes)).ok()??;
    let count = tag.len();
    tag.retain(|frame| !is_measured_frame(frame));
    if tag.len() == count {
        return Some(None);
    }
    let (mut bytes, mut options) = (Vec::new(), WriteOptions::new().preferred_padding(0));
    options.use_id3v23(tag.original_version() != Id3v2Version::V4);
    guarded(|| tag.dump_to(&mut bytes, options)).ok()?.ok()?;
    if bytes.is_empty() {
        bytes.extend(b"ID3\x03\0\0\0\0\0\0");
    }
    Some(Some(bytes))
}

/// Lofty reads a tag only from a file, so it gets one that holds nothing else.
fn parse(bytes: &[u8]) -> Option<Id3v2Tag> {
    let [size, outer] = [0, 12].map(|more| (bytes.len() as u32 + more).to_le_bytes());
    let file = [b"RIFF", &outer[..], b"WAVEid3 ", &size, bytes, &[0][..bytes.len() % 2]].concat();
    let options = ParseOptions::new()
        .read_properties(false)
        .implicit_conversions(false)
        .parsing_mode(ParsingMode::BestAttempt);
    WavFile::read_from(&mut Cursor::new(file), options).ok()?.remove_id3v2()
}

fn is_measured_frame(frame: &Frame) -> bool {
    match (frame.id_str(), frame) {
        ("RVA" | "RVAD" | "RVA2" | "XRVA" | "XRV" | "RGAD", _) => true,
        ("GEOB", Frame::Binary(object)) => {
            GeneralEncapsulatedObject::parse(&object.data, object.flags())
                .is_ok_and(|object| object.descriptor.is_some_and(|name| is_measured(&name)))
        }
        (_, Frame::UserText(text)) => is_measured(&text.description),
        (_, Frame::Comment(comment)) => is_measured(&comment.description),
        (_, Frame::Private(private)) => is_measured(&private.owner),
        _ => false,
    }
}
