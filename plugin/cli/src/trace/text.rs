//! The lines of a text file, in any common encoding and with any system's line ends.

use std::io::{self, BufReader, Read};

use anyhow::{Result, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::input::{Source, peek};

/// Keeps memory bounded on a file with no line ends.
pub const MAX_LINE_BYTES: usize = 1 << 20;

/// A line's number from 1, and its text.
pub type Line = (u64, String);

/// The encoding of a text file, or `None` for any other file.
pub fn encoding(source: &mut Source) -> io::Result<Option<&'static Encoding>> {
    let head = peek(source, 1024)?;
    // UTF-16 starts with a byte-order mark, or with the zero half of an ASCII character.
    let encoding = match head[..] {
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => UTF_16LE,
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => UTF_16BE,
        _ => UTF_8,
    };
    let is_binary = |character: char| matches!(character, '\0'..='\x08');
    Ok((!encoding.decode(&head).0.contains(is_binary)).then_some(encoding))
}

/// The lines that are not blank.
pub fn lines(source: Source, encoding: &'static Encoding) -> impl Iterator<Item = Result<Line>> {
    let mut decoder = DecodeReaderBytesBuilder::new();
    decoder.encoding((encoding != UTF_8).then_some(encoding));
    let mut bytes = BufReader::new(decoder.build(source)).bytes().peekable();
    let lines = (1..).map_while(move |number: u64| {
        bytes.peek()?;
        let mut line = Vec::new();
        while let Some(byte) = bytes.next().filter(|_| line.len() <= MAX_LINE_BYTES) {
            match byte {
                Ok(b'\r') => _ = bytes.next_if(|next| matches!(next, Ok(b'\n'))),
                Ok(b'\n') => {}
                Ok(byte) => {
                    line.push(byte);
                    continue;
                }
                Err(error) => return Some(Err(error.into())),
            }
            break;
        }
        Some(decode(number, line))
    });
    lines.filter(|line| !matches!(line, Ok((_, text)) if text.trim().is_empty()))
}

fn decode(number: u64, line: Vec<u8>) -> Result<Line> {
    let is_short = line.len() <= MAX_LINE_BYTES;
    ensure!(is_short, "line {number} is too long; put one number on each line");
    // Digits read alike in every code page, so a wrong guess can only spoil a heading.
    let text = String::from_utf8(line)
        .unwrap_or_else(|error| WINDOWS_1252.decode(error.as_bytes()).0.into_owned());
    // Byte-order marks, also where files were joined, and DOS's end-of-file mark.
    Ok((number, text.replace(['\u{FEFF}', '\u{1A}'], "")))
}
