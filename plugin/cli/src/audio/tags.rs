//! The tags that programs put before and after a file of any format.

use std::io::{self, Read};

use super::{VIEW_BYTES, number};
use crate::input::{Source, peek};

pub const ID3V1_BYTES: usize = 128;

/// The length of the ID3 or APE tag at the start of `view`.
pub fn length(view: &[u8]) -> Option<u64> {
    match view {
        [b'I', b'D', b'3', 2..=4, _, flags, size @ ..] => {
            // Each byte of the size holds seven bits, and one flag adds a footer.
            let push = |size: u64, &byte: &u8| size << 7 | u64::from(byte & 0x7F);
            Some(size.iter().take(4).fold(0, push) + if flags & 0x10 == 0 { 10 } else { 20 })
        }
        [b'T', b'A', b'G', ..] if view.len() >= ID3V1_BYTES => Some(ID3V1_BYTES as u64),
        _ if view.starts_with(b"APETAGEX") => Some(32 + number(view.get(12..16)?, false)),
        _ => None,
    }
}

/// Skips any tags, and the zeros that pad them.
pub fn skip(source: &mut Source) -> io::Result<()> {
    while let Some(mut length) = length(&peek(source, ID3V1_BYTES)?) {
        while length > 0 {
            io::copy(&mut source.take(length), &mut io::sink())?;
            let view = peek(source, VIEW_BYTES)?;
            length = view.iter().take_while(|&&byte| byte == 0).count() as u64;
        }
    }
    Ok(())
}
