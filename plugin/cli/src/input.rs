//! A file or standard input.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use same_file::Handle;
use symphonia::core::io::{
    MediaSource, MediaSourceStream, MediaSourceStreamOptions, ReadOnlySource, SeekBuffered,
};

/// The furthest that [`peek`] can look.
pub const MAX_PEEK_BYTES: usize = 1 << 17;

/// Buffered bytes that know their position and, unless they come from a pipe, their length.
pub type Source = MediaSourceStream<'static>;

pub fn source(bytes: impl MediaSource + 'static) -> Source {
    let buffer_len = 2 * MAX_PEEK_BYTES;
    Source::new(Box::new(bytes), MediaSourceStreamOptions { buffer_len })
}

/// Reads `length` bytes, or fewer at the end.
pub fn take(source: &mut Source, length: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(length).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The next `length` bytes, or fewer at the end. They stay unread.
pub fn peek(source: &mut Source, length: usize) -> io::Result<Vec<u8>> {
    let bytes = take(source, length as u64)?;
    source.seek_buffered_rev(bytes.len());
    Ok(bytes)
}

pub struct Input {
    /// For messages.
    pub name: String,
    pub source: Source,
    /// The open file, whose position follows that of `source`.
    pub handle: Option<Handle>,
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
        let (mut source, handle) = if path == "-" {
            ensure!(
                !io::stdin().is_terminal(),
                "it is a terminal; pipe a file in, or name one"
            );
            (source(ReadOnlySource::new(io::stdin())), Handle::stdin())
        } else {
            ensure!(!path.is_dir(), "it is a folder");
            let file = File::open(path)?;
            (source(file.try_clone()?), Handle::from_file(file))
        };
        ensure!(!peek(&mut source, 1)?.is_empty(), "it is empty");
        Ok(Self {
            name,
            source,
            handle: handle.ok(),
        })
    }
}
