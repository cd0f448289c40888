//! The tags, pictures and markers that a reader passes on its way, as the file holds them.

use std::fmt;

/// The name of a chunk or a box.
pub type Id = [u8; 4];

pub struct Part {
    pub origin: Origin,
    /// The contents, without the name and size of the chunk, block or box around them.
    pub bytes: Vec<u8>,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Origin {
    Wav(Id),
    Aiff(Id),
    Caf(Id),
    /// A box of a movie's user data.
    Mp4(Id),
    Id3v2,
    Id3v1,
    Ape,
    /// Vorbis comments, from FLAC or Ogg.
    Comments,
    /// One of FLAC's pictures.
    Picture,
    /// FLAC's cue sheet.
    CueSheet,
    /// Something that no output takes. It has no bytes, and only this name for the warning.
    Unread(String),
}

impl Origin {
    /// For a chunk that no output takes.
    pub fn unread_chunk(id: &[u8]) -> Self {
        Self::Unread(match id {
            b"mark" | b"r64m" => "markers".to_owned(),
            b"regn" => "regions or loops".to_owned(),
            b"basc" => "Apple Loop tempo and beats".to_owned(),
            _ => format!("chunk \"{}\"", id.escape_ascii()),
        })
    }

    /// For a block of FLAC's metadata. `None` for those that an encoder makes anew.
    pub fn of_flac_block(kind: u8) -> Option<Self> {
        Some(match kind {
            0 | 1 | 3 => return None,
            2 => Self::Unread("APPLICATION block".to_owned()),
            4 => Self::Comments,
            5 => Self::CueSheet,
            6 => Self::Picture,
            _ => Self::Unread(format!("block of type {kind}")),
        })
    }
}

/// What a warning calls it, after "its".
impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Wav(id) | Self::Aiff(id) | Self::Caf(id) => {
                return write!(f, "chunk \"{}\"", id.escape_ascii());
            }
            Self::Mp4(id) => return write!(f, "box \"{}\"", latin1(id)),
            Self::Id3v2 => "ID3v2 tag",
            Self::Id3v1 => "ID3v1 tag",
            Self::Ape => "APE tag",
            Self::Comments => "block of tags",
            Self::Picture => "picture",
            Self::CueSheet => "cue sheet",
            Self::Unread(name) => name,
        })
    }
}

/// The text of a field whose format prescribes Latin-1.
pub fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}
