//! The lines of a text file, in UTF-8 or UTF-16 and with any system's line ends.

use std::io::{BufRead, BufReader, Read};

use anyhow::{Result, ensure};

/// Keeps memory bounded on a file with no line ends.
const MAX_LINE_UNITS: usize = 1 << 20;

pub struct Lines<R> {
    bytes: BufReader<R>,
    /// How to read a UTF-16 code unit. `None` for UTF-8, as which other code pages' digits read too.
    wide: Option<fn([u8; 2]) -> u16>,
    after_return: bool,
    /// The number of the last line read.
    pub number: u64,
}

impl<R: Read> Lines<R> {
    pub fn new(bytes: R) -> Result<Self> {
        let mut bytes = BufReader::new(bytes);
        // A byte-order mark, or the zero half of a first ASCII character.
        let wide: Option<fn([u8; 2]) -> u16> = match bytes.fill_buf()? {
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => Some(u16::from_le_bytes),
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => Some(u16::from_be_bytes),
            _ => None,
        };
        Ok(Self {
            bytes,
            wide,
            after_return: false,
            number: 0,
        })
    }

    pub fn next(&mut self) -> Result<Option<String>> {
        const NEWLINE: u16 = b'\n' as u16;
        const RETURN: u16 = b'\r' as u16;
        let mut units = Vec::new();
        self.number += 1;
        loop {
            let unit = self.unit()?;
            let after_return = std::mem::replace(&mut self.after_return, unit == Some(RETURN));
            match unit {
                None if units.is_empty() => return Ok(None),
                Some(NEWLINE) if after_return => {}
                None | Some(NEWLINE | RETURN) => break,
                Some(unit) => units.push(unit),
            }
            ensure!(
                unit != Some(0),
                "it is neither text nor WAV, AIFF, FLAC, MP3 or Ogg audio"
            );
            ensure!(
                units.len() <= MAX_LINE_UNITS,
                "line {} is too long; put one number on each line",
                self.number
            );
        }
        let line = match self.wide {
            Some(_) => String::from_utf16_lossy(&units),
            None => {
                String::from_utf8_lossy(&units.iter().map(|&unit| unit as u8).collect::<Vec<_>>())
                    .into_owned()
            }
        };
        // Byte-order marks, also where files were joined, and DOS's end-of-file mark.
        Ok(Some(line.replace(['\u{FEFF}', '\u{1A}'], "")))
    }

    fn unit(&mut self) -> Result<Option<u16>> {
        let mut bytes = self.bytes.by_ref().bytes();
        let Some(first) = bytes.next().transpose()? else {
            return Ok(None);
        };
        Ok(match self.wide {
            Some(wide) => bytes
                .next()
                .transpose()?
                .map(|second| wide([first, second])),
            None => Some(first.into()),
        })
    }
}
