//! What a file's first bytes say it is. Its name plays no part.

use file_format::{FileFormat, Kind as Family};

use super::{Flaw, mp3};

/// The formats that are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Caf,
    /// WAV or AIFF.
    Chunks,
    Flac,
    Mp3,
    Mp4,
    Ogg,
}

impl Kind {
    pub fn of(view: &[u8]) -> Option<Self> {
        Self::by_signature(view).or_else(|| mp3::starts(view).then_some(Self::Mp3))
    }

    /// Any kind but MP3, which has no signature.
    pub fn by_signature(view: &[u8]) -> Option<Self> {
        match (view.get(..4)?, view.get(8..12)) {
            (b"RIFF" | b"RIFX" | b"RF64" | b"BW64", Some(b"WAVE") | None)
            | (b"FORM", Some(b"AIFF" | b"AIFC") | None) => Some(Self::Chunks),
            (b"fLaC", _) => Some(Self::Flac),
            (b"OggS", _) => Some(Self::Ogg),
            _ if view.starts_with(b"caff\0\x01") => Some(Self::Caf),
            ([0, 0, ..], _) if view.get(4..8) == Some(b"ftyp") => Some(Self::Mp4),
            _ => None,
        }
    }

    /// As [`Self::of`], on so many bytes that no stretch of junk passes by chance.
    pub fn among_junk(view: &[u8]) -> Option<Self> {
        match view {
            [0xFF, ..] => mp3::has_run(view).then_some(Self::Mp3),
            [b'f', b'L', b'a', b'C', 0 | 0x80, 0, 0, 0x22, ..]
            | [b'O', b'g', b'g', b'S', 0, 2, ..]
            | [b'R' | b'B' | b'F' | b'c', _, _, _, _, _, _, _, _, _, _, _, ..]
            | [0, 0, _, _, b'f', ..] => Self::by_signature(view),
            _ => None,
        }
    }
}

/// Names a format that is not read.
pub fn foreign(view: &[u8]) -> Flaw {
    // The `file-format` crate does not know these, or calls them something else.
    let name = match view {
        [b'r', b'i', b'f', b'f', 0x2E, 0x91, ..] => "Wave64 (W64)",
        [0x1A, 0x45, 0xDF, 0xA3, ..] => "Matroska or WebM",
        [b'T', b'T', b'A', b'1', ..] => "True Audio (TTA)",
        [b'N', b'I', b'S', b'T', b'_', ..] => "NIST SPHERE",
        [0xFF, 0xF8, ..] => "FLAC without its header",
        [0xFF, 0xFD | 0xFC | 0xF5 | 0xF4, ..] => "MPEG audio of layer II (MP2)",
        [0xFF, 0xFB | 0xFA | 0xF3 | 0xF2 | 0xE3 | 0xE2, ..0x10, ..] => "free-format MP3",
        _ => {
            let format = FileFormat::from_bytes(view);
            let short = format.short_name().map(|short| format!(" ({short})"));
            let name = format!("{}{}", format.name(), short.unwrap_or_default());
            return match format.kind() {
                _ if format == FileFormat::Mpeg12AudioLayer3 => Flaw::Unknown,
                _ if format == FileFormat::default() || view.is_empty() => Flaw::Unknown,
                Family::Audio | Family::Video | Family::Other => Flaw::Foreign(name),
                _ => Flaw::NotAudio(name),
            };
        }
    };
    Flaw::Foreign(name.to_owned())
}
