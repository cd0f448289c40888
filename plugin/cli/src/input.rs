//! A file or standard input, and what its first bytes say it is.

use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read, Seek};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use same_file::Handle;

const HEAD_BYTES: u64 = 12;

/// What an input holds. Its name plays no part.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Wav,
    Aiff,
    Flac,
    Ogg,
    /// MPEG audio, or the ID3 tag that usually goes before it.
    Mp3,
    Other,
}

pub struct Input {
    /// For messages.
    pub name: String,
    pub kind: Kind,
    /// Everything from the first byte on.
    pub bytes: Box<dyn Read + Send + Sync>,
    /// Unless this is a pipe: its size, and a handle that shares the position of `bytes`.
    pub file: Option<(u64, File)>,
    identity: Option<Handle>,
}

impl Input {
    /// Opens a file, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        let name = match path == "-" {
            true => "standard input".to_owned(),
            false => path.display().to_string(),
        };
        Self::try_open(path, name.clone()).with_context(|| format!("cannot read {name}"))
    }

    fn try_open(path: &Path, name: String) -> Result<Self> {
        let (mut bytes, file, identity): (Box<dyn Read + Send + Sync>, _, _) = if path == "-" {
            ensure!(
                !io::stdin().is_terminal(),
                "it is a terminal; pipe a file in, or name one"
            );
            (Box::new(io::stdin()), None, Handle::stdin().ok())
        } else {
            ensure!(!path.is_dir(), "it is a folder");
            let opened = File::open(path)?;
            let (metadata, identity) = (
                opened.metadata()?,
                Handle::from_file(opened.try_clone()?).ok(),
            );
            let file = metadata
                .is_file()
                .then_some((metadata.len(), opened.try_clone()?));
            (Box::new(opened), file, identity)
        };
        let mut head = Vec::new();
        bytes.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        ensure!(!head.is_empty(), "it is empty");
        let kind = Kind::of(&head);
        Ok(Self {
            name,
            kind,
            bytes: Box::new(Cursor::new(head).chain(bytes)),
            file,
            identity,
        })
    }

    /// Whether `other` is this very file, under any name.
    pub fn is(&self, other: &Handle) -> bool {
        self.identity.as_ref() == Some(other)
    }

    /// The file itself from its start, for a reader that must seek.
    pub fn rewound(&self) -> io::Result<Option<File>> {
        let Some((_, file)) = &self.file else {
            return Ok(None);
        };
        let mut file = file.try_clone()?;
        file.rewind()?;
        Ok(Some(file))
    }
}

impl Kind {
    fn of(head: &[u8]) -> Self {
        match (head.get(..4).unwrap_or(head), head.get(8..)) {
            (b"RIFF" | b"RF64" | b"BW64", Some(b"WAVE")) => Self::Wav,
            (b"FORM", Some(b"AIFF" | b"AIFC")) => Self::Aiff,
            (b"fLaC", _) => Self::Flac,
            (b"OggS", _) => Self::Ogg,
            ([b'I', b'D', b'3', 2..=4], _) => Self::Mp3,
            // A frame's sync word and layer III.
            ([0xFF, second, ..], _) if second & 0xE6 == 0xE2 => Self::Mp3,
            _ => Self::Other,
        }
    }
}
