//! A file or standard input.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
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

/// Copies the rest of a pipe into a temporary file, which has no name and so is never left behind.
fn spool(pipe: &mut Source) -> Result<File> {
    let mut copy = || -> io::Result<File> {
        let mut file = tempfile::tempfile()?;
        io::copy(pipe, &mut file)?;
        file.rewind()?;
        Ok(file)
    };
    let folder = std::env::temp_dir();
    // As text, or the cause would pass for the input's.
    copy().map_err(|cause| anyhow!("it needs a copy in {}: {cause}", folder.display()))
}

/// For formats whose index may follow their sound. Returns the position at which the input ends.
pub fn make_seekable(bytes: &mut Source) -> Result<u64> {
    if !bytes.is_seekable() {
        *bytes = source(spool(bytes)?);
    }
    bytes.byte_len().context("its length is unknown")
}

pub struct Input {
    /// For messages.
    pub name: String,
    pub source: Source,
    /// Tells the input from other files.
    pub handle: Option<Handle>,
    /// `None` for a pipe. Its position follows that of `source`.
    pub file: Option<File>,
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
        let (mut source, handle, file) = if path == "-" {
            ensure!(!io::stdin().is_terminal(), "it is a terminal; pipe a file in, or name one");
            (source(ReadOnlySource::new(io::stdin())), Handle::stdin(), None)
        } else {
            ensure!(!path.is_dir(), "it is a folder");
            let file = File::open(path)?;
            let (source, handle) =
                (source(file.try_clone()?), Handle::from_file(file.try_clone()?));
            let file = source.is_seekable().then_some(file);
            (source, handle, file)
        };
        ensure!(!peek(&mut source, 1)?.is_empty(), "it is empty");
        Ok(Self { name, source, handle: handle.ok(), file })
    }

    /// Lets a pipe be read more than once, as a file can.
    pub fn make_rereadable(&mut self) -> Result<()> {
        if self.file.is_none() {
            let file = spool(&mut self.source);
            self.file = Some(file.with_context(|| format!("cannot read {}", self.name))?);
        }
        Ok(())
    }

    /// The bytes from their start. A pipe gives them only once.
    pub fn start(&mut self) -> io::Result<Source> {
        let Some(mut file) = self.file.as_ref() else {
            let nothing = source(ReadOnlySource::new(io::empty()));
            return Ok(std::mem::replace(&mut self.source, nothing));
        };
        file.rewind()?;
        Ok(source(file.try_clone()?))
    }
}
