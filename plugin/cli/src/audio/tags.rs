//! The tags that programs put before and after a file of any format.

use std::io::{self, Read};

use super::{Kind, number};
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

/// Skips what surely belongs to a tag of the `stated` length. Taggers get that length wrong, so
/// sound may start in the rest.
pub fn skip_contents(source: &mut Source, stated: u64) -> io::Result<()> {
    let (head, mut left) = (peek(source, 4)?, stated);
    let (mut next, field) = match head[..] {
        [b'I', _, _, 2] => (10, 3),
        [b'I', ..] => (10, 4),
        [b'A', ..] => (32, 0),
        _ => (stated, 0),
    };
    while next <= left {
        io::copy(&mut source.take(next), &mut io::sink())?;
        left -= next;
        // A frame of ID3v2 starts with a name and a size, and from version 3 with two bytes of flags.
        let frame = peek(source, if field == 3 { 6 } else { 10 })?;
        let is_name = |byte: &u8| byte.is_ascii_uppercase() || byte.is_ascii_digit();
        let size = frame.get(field..2 * field).unwrap_or_default();
        if size.is_empty()
            || !frame[..field].iter().all(is_name)
            || Kind::by_signature(&frame).is_some()
        {
            break;
        }
        next = frame.len() as u64 + if head[3] == 4 { syncsafe(size) } else { number(size, true) };
    }
    Ok(())
}
