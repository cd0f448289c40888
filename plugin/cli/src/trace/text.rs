//! The lines of a text file, with any system's line ends.

use std::io::{self, BufReader, Read};

use anyhow::{Result, ensure};
use encoding_rs::UTF_8;
use encoding_rs_io::DecodeReaderBytes;

use crate::input::{Source, peek};

/// Keeps memory bounded on a file with no line ends.
pub const MAX_LINE_BYTES: usize = 1 << 20;

/// A line's number from 1, and its text.
pub type Line = (u64, String);

/// Whether a file is text rather than audio or some other binary format.
pub fn is_text(source: &mut Source) -> io::Result<bool> {
    let is_binary = |character: char| matches!(character, '\0'..='\x08');
    Ok(!UTF_8.decode(&peek(source, 1024)?).0.contains(is_binary))
}

/// The lines that are not blank. They are UTF-8, unless a byte-order mark says otherwise. Digits are
/// the same in every code page, so a table in one of those loses only letters, which become U+FFFD.
pub fn lines(source: Source) -> impl Iterator<Item = Result<Line>> {
    let mut bytes = BufReader::new(DecodeReaderBytes::new(source)).bytes().peekable();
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
        Some(checked(number, &line))
    });
    lines.filter(|line| !matches!(line, Ok((_, text)) if text.trim().is_empty()))
}

fn checked(number: u64, line: &[u8]) -> Result<Line> {
    let is_short = line.len() <= MAX_LINE_BYTES;
    ensure!(is_short, "line {number} is too long; put one number on each line");
    // Byte-order marks, also where files were joined, and DOS's end-of-file mark.
    Ok((number, String::from_utf8_lossy(line).replace(['\u{FEFF}', '\u{1A}'], "")))
}
