//! Where a result goes. A file appears whole or not at all: it is written under a temporary name
//! in the same folder and then renamed.

mod draft;

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use figure_four_params::disk;
use same_file::Handle;

use crate::input::Input;
use draft::Draft;

const BUFFER_BYTES: usize = 1 << 18;

/// The error for a name that is taken.
#[derive(Debug, thiserror::Error)]
#[error("it exists; add --force to replace it")]
pub struct Exists;

pub struct Output {
    /// For messages.
    pub name: String,
    /// Whether it goes to standard output, under any name.
    pub is_stdout: bool,
    sink: Sink,
}

/// An output that is whole and closed. If it is a file, it still has its temporary name.
pub struct Finished(Option<(Draft, PathBuf, bool)>);

impl Finished {
    /// Gives a file its name. Dropping it instead leaves nothing behind.
    pub fn commit(self) -> io::Result<()> {
        self.0.map_or(Ok(()), |(draft, path, force)| draft.rename(&path, force))
    }
}

enum Sink {
    /// Standard output, a pipe or a device.
    Stream(BufWriter<Box<dyn Write>>),
    File {
        file: BufWriter<File>,
        draft: Draft,
        path: PathBuf,
        force: bool,
    },
}

impl Output {
    /// Starts a file, or standard output for `-`. `force` allows replacing any file but the input.
    pub fn create(path: &Path, force: bool, input: Option<&Input>) -> Result<Self> {
        let name = match path == "-" {
            true => "standard output".to_owned(),
            false => path.display().to_string(),
        };
        let is_stdout = path == "-" || is_name_of_stdout(path);
        let sink = Sink::open(if is_stdout { Path::new("-") } else { path }, force, input)
            .with_context(|| format!("cannot write {name}"))?;
        Ok(Self { name, is_stdout, sink })
    }

    pub fn is_file(&self) -> bool {
        self.file().is_some()
    }

    /// The file behind the buffer, unless this is a stream.
    pub fn file(&self) -> Option<&File> {
        match &self.sink {
            Sink::Stream(_) => None,
            Sink::File { file, .. } => Some(file.get_ref()),
        }
    }

    pub fn finish(self) -> io::Result<Finished> {
        match self.sink {
            Sink::Stream(mut stream) => stream.flush().map(|()| Finished(None)),
            Sink::File { file, draft, path, force } => {
                disk::sync(&file.into_inner()?)?;
                Ok(Finished(Some((draft, path, force))))
            }
        }
    }

    /// Gives a file its name. Dropping the output instead leaves nothing behind.
    pub fn commit(self) -> io::Result<()> {
        self.finish()?.commit()
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.sink {
            Sink::Stream(stream) => stream,
            Sink::File { file, .. } => file,
        }
    }
}

/// Whether a path, such as `/dev/stdout`, leads to where standard output goes. Opening it to find out
/// would block on a named pipe.
#[cfg(unix)]
fn is_name_of_stdout(path: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;

    let identity = |metadata: fs::Metadata| (metadata.dev(), metadata.ino());
    let stdout = Handle::stdout().and_then(|it| it.as_file().metadata()).map(identity);
    let is_stdout = fs::metadata(path).is_ok_and(|it| stdout.is_ok_and(|own| identity(it) == own));
    // Nothing is mixed up in what is thrown away.
    is_stdout && path != "/dev/null"
}

#[cfg(not(unix))]
fn is_name_of_stdout(_: &Path) -> bool {
    false
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

impl Seek for Output {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match &mut self.sink {
            Sink::Stream(_) => Err(io::ErrorKind::NotSeekable.into()),
            Sink::File { file, .. } => file.seek(to),
        }
    }
}

impl Sink {
    fn open(path: &Path, force: bool, input: Option<&Input>) -> Result<Self> {
        let stream =
            |writer: Box<dyn Write>| Self::Stream(BufWriter::with_capacity(BUFFER_BYTES, writer));
        let refuse_input = |output: io::Result<Handle>| {
            let is_file = |output: &Handle| {
                output.as_file().metadata().is_ok_and(|metadata| metadata.is_file())
            };
            let same = input
                .zip(output.ok().filter(is_file))
                .is_some_and(|(input, output)| input.handle.as_ref() == Some(&output));
            ensure!(!same, "it is the input; choose another name");
            Ok(())
        };
        if path == "-" {
            refuse_input(Handle::stdout())?;
            return Ok(stream(Box::new(io::stdout())));
        }
        let existing = match fs::metadata(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            found => Some(found?),
        };
        let mut path = path.to_owned();
        if let Some(existing) = &existing {
            ensure!(!existing.is_dir(), "it is a folder; name a file");
            if !existing.is_file() {
                // Renaming would replace the pipe or device itself.
                return Ok(stream(Box::new(File::options().write(true).open(path)?)));
            }
            refuse_input(Handle::from_path(&path))?;
            // Replace what a link points at, not the link.
            path = path.canonicalize()?;
        }
        ensure!(force || path.symlink_metadata().is_err(), Exists);
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        let folder = if names_folder { &path } else { path.parent().unwrap_or(&path) };
        let folder = if folder == "" { Path::new(".") } else { folder };
        ensure!(folder.is_dir(), "there is no folder {}", folder.display());

        let (file, draft) = Draft::create(folder)?;
        if let Some(existing) = existing {
            // Not every file system has permissions.
            let _ = file.set_permissions(existing.permissions());
        }
        Ok(Self::File { file: BufWriter::with_capacity(BUFFER_BYTES, file), draft, path, force })
    }
}
