//! A file or standard input.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Seek, Write};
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

/// A pipe that leaves a copy of all that is read from it in a temporary file. That file has no name,
/// and so is never left behind.
struct Spool {
    pipe: Source,
    copy: File,
}

impl Spool {
    fn new(pipe: &mut Source) -> io::Result<Self> {
        Ok(Self { copy: tempfile::tempfile().map_err(needs_copy)?, pipe: take_all(pipe) })
    }
}

impl Read for Spool {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let count = self.pipe.read(bytes)?;
        self.copy.write_all(&bytes[..count]).map_err(needs_copy)?;
        Ok(count)
    }
}

/// A failure of the temporary file, which must not pass for one of the input.
#[derive(Debug, thiserror::Error)]
#[error("it needs a copy in {}: {}", std::env::temp_dir().display(), .0)]
pub struct NeedsCopy(String);

fn needs_copy(cause: io::Error) -> io::Error {
    io::Error::other(NeedsCopy(cause.to_string()))
}

fn take_all(bytes: &mut Source) -> Source {
    std::mem::replace(bytes, source(ReadOnlySource::new(io::empty())))
}

/// For formats whose index may follow their sound. Returns the position at which the input ends.
pub fn make_seekable(bytes: &mut Source) -> Result<u64> {
    if !bytes.is_seekable() {
        let mut spool = Spool::new(bytes)?;
        io::copy(&mut spool, &mut io::sink())?;
        spool.copy.rewind()?;
        *bytes = source(spool.copy);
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
    /// The copy that a pipe leaves as it is read for the first time.
    copy: Option<File>,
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
        Ok(Self { name, source, handle: handle.ok(), file, copy: None })
    }

    /// Lets a pipe be read again once it has been read to its end. It is copied only as it is read, so
    /// one that is not audio is refused before it fills the disk.
    pub fn make_rereadable(&mut self) -> Result<()> {
        let spool = Spool::new(&mut self.source);
        let spool = spool.with_context(|| format!("cannot read {}", self.name))?;
        self.copy = Some(spool.copy.try_clone()?);
        self.source = source(ReadOnlySource::new(spool));
        Ok(())
    }

    /// The bytes from their start. A pipe gives them only once, unless it was made rereadable.
    pub fn start(&mut self) -> io::Result<Source> {
        let Some(mut file) = self.file.as_ref() else {
            self.file = self.copy.take();
            return Ok(take_all(&mut self.source));
        };
        file.rewind()?;
        Ok(source(file.try_clone()?))
    }
}
