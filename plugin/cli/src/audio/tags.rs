//! The tags that programs put before and after a file of any format.

use std::io::{self, Read};

use super::id3::frame_length;
use super::{Kind, Origin, Sink, number};
use crate::input::{Source, peek};

pub const ID3V1_BYTES: usize = 128;

/// The length of the ID3 or APE tag at the start of `view`.
pub fn length(view: &[u8]) -> Option<u64> {
    match view {
        [b'I', b'D', b'3', 2..=4, _, flags, size @ ..] => {
            // One flag adds a footer.
            Some(syncsafe(size.get(..4).unwrap_or(size)) + if flags & 0x10 == 0 { 10 } else { 20 })
        }
        [b'T', b'A', b'G', ..] if view.len() >= ID3V1_BYTES => Some(ID3V1_BYTES as u64),
        _ if view.starts_with(b"APETAGEX") => Some(32 + number(view.get(12..16)?, false)),
        _ => None,
    }
}

/// A size of which each byte holds seven bits.
pub fn syncsafe(bytes: &[u8]) -> u64 {
    let push = |size: u64, &byte: &u8| size << 7 | u64::from(byte & 0x7F);
    bytes.iter().fold(0, push)
}

/// A tag that is being read. Taggers get its length wrong, so sound may start within it.
pub struct Tag {
    origin: Origin,
    /// `None` if the tag is too large to hold.
    bytes: Option<Vec<u8>>,
}

impl Tag {
    /// Reads what surely belongs to a tag of the `stated` length.
    pub fn start(source: &mut Source, stated: u64, sink: &mut Sink) -> io::Result<Self> {
        let (head, mut left) = (peek(source, 4)?, stated);
        let (origin, mut next) = match head[0] {
            b'I' => (Origin::Id3v2, 10),
            b'A' => (Origin::Ape, 32),
            _ => (Origin::Id3v1, stated),
        };
        let mut tag = Self { bytes: sink.admits(&origin, stated).then(Vec::new), origin };
        while next <= left {
            tag.read(source, next)?;
            left -= next;
            let view = peek(source, 10)?;
            let is_frame = tag.origin == Origin::Id3v2 && Kind::by_signature(&view).is_none();
            match frame_length(head[3], &view).filter(|_| is_frame) {
                Some(length) => next = length as u64,
                None => break,
            }
        }
        Ok(tag)
    }

    pub fn read(&mut self, source: &mut Source, length: u64) -> io::Result<()> {
        match &mut self.bytes {
            Some(bytes) => source.take(length).read_to_end(bytes).map(drop),
            None => io::copy(&mut source.take(length), &mut io::sink()).map(drop),
        }
    }

    pub fn finish(self, sink: &mut Sink) {
        if let Some(bytes) = self.bytes {
            sink.hold(self.origin, bytes);
        }
    }
}

/// The frames of delay, of padding and of sound, as Apple's encoders state them in the tag iTunSMPB.
pub fn itunes_span(text: &str) -> Option<[u64; 3]> {
    let field = |index: usize| u64::from_str_radix(text.split_whitespace().nth(index)?, 16).ok();
    let span = [field(1)?, field(2)?, field(3).filter(|&frames| frames > 0)?];
    span.iter().all(|&frames| frames < 1 << 48).then_some(span)
}
