//! Where a result goes. A file appears whole or not at all: it is written under a temporary name
//! in the same folder and then renamed.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use same_file::Handle;
use signal_hook::consts::signal;
use tempfile::TempPath;

use crate::input::Input;

const BUFFER_BYTES: usize = 1 << 18;

pub struct Output {
    /// For messages.
    pub name: String,
    sink: Sink,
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
        let sink =
            Sink::open(path, force, input).with_context(|| format!("cannot write {name}"))?;
        Ok(Self { name, sink })
    }

    pub fn is_file(&self) -> bool {
        matches!(self.sink, Sink::File { .. })
    }

    /// Goes back to a file's first byte.
    pub fn rewind(&mut self) -> io::Result<()> {
        match &mut self.sink {
            Sink::Stream(_) => Err(io::ErrorKind::NotSeekable.into()),
            Sink::File { file, .. } => file.rewind(),
        }
    }

    /// Gives a file its name. Dropping the output instead leaves nothing behind.
    pub fn commit(self) -> io::Result<()> {
        match self.sink {
            Sink::Stream(mut stream) => stream.flush(),
            Sink::File {
                file,
                draft,
                path,
                force,
            } => {
                // Some file systems report a full disk only now.
                file.into_inner()?.sync_all()?;
                draft.rename(&path, force)
            }
        }
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.sink {
            Sink::Stream(stream) => stream,
            Sink::File { file, .. } => file,
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}

impl Sink {
    fn open(path: &Path, force: bool, input: Option<&Input>) -> Result<Self> {
        let stream =
            |writer: Box<dyn Write>| Self::Stream(BufWriter::with_capacity(BUFFER_BYTES, writer));
        let refuse_input = |output: io::Result<Handle>| {
            let is_file = |output: &Handle| {
                output
                    .as_file()
                    .metadata()
                    .is_ok_and(|metadata| metadata.is_file())
            };
            let same = input
                .zip(output.ok().filter(is_file))
                .is_some_and(|(input, output)| input.is(&output));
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
        ensure!(
            force || path.symlink_metadata().is_err(),
            "it exists; add --force to replace it"
        );
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        let folder = if names_folder {
            &path
        } else {
            path.parent().unwrap_or(&path)
        };
        let folder = if folder == "" { Path::new(".") } else { folder };
        ensure!(folder.is_dir(), "there is no folder {}", folder.display());

        let (file, draft) = Draft::create(folder)?;
        if let Some(existing) = existing {
            // Not every file system has permissions.
            let _ = file.set_permissions(existing.permissions());
        }
        Ok(Self::File {
            file: BufWriter::with_capacity(BUFFER_BYTES, file),
            draft,
            path,
            force,
        })
    }
}

/// The temporary name, which is removed on drop and when a signal ends the process.
struct Draft(Arc<Watched>);

#[derive(Default)]
struct Watched {
    path: Mutex<Option<TempPath>>,
    signal: Arc<AtomicUsize>,
}

impl Draft {
    fn create(folder: &Path) -> io::Result<(File, Self)> {
        let draft = Self(Arc::default());
        draft.watch_signals()?;
        let mut slot = draft.0.path();
        // A plain `open` gives the permissions of any new file, and errors without the odd name.
        let (file, path) = tempfile::Builder::new()
            .prefix(".figure-four-")
            .suffix(".part")
            .make_in(folder, |path| File::create_new(path))?
            .into_parts();
        *slot = Some(path);
        drop(slot);
        Ok((file, draft))
    }

    fn watch_signals(&self) -> io::Result<()> {
        let catch = |signal: i32| {
            signal_hook::flag::register_usize(signal, self.0.signal.clone(), signal as usize)
        };
        catch(signal::SIGINT)?;
        catch(signal::SIGTERM)?;
        #[cfg(unix)]
        {
            // `nohup` takes the terminal away, and its jobs must go on ignoring a hang-up.
            if io::IsTerminal::is_terminal(&io::stderr()) {
                catch(signal::SIGHUP)?;
            }
            // Once this is caught, passing a limit on file size is an ordinary write error.
            signal_hook::flag::register(signal::SIGXFSZ, Arc::default())?;
        }
        // The main thread may be waiting on a pipe, so it cannot be the one to look.
        let watched = self.0.clone();
        thread::Builder::new().spawn(move || {
            loop {
                thread::sleep(Duration::from_millis(20));
                drop(watched.path());
            }
        })?;
        Ok(())
    }

    fn rename(self, target: &Path, force: bool) -> io::Result<()> {
        let mut slot = self.0.path();
        let path = slot.take().ok_or(io::ErrorKind::NotFound)?;
        let renamed = if force {
            path.persist(target)
        } else {
            path.persist_noclobber(target)
        };
        renamed.map_err(|failure| failure.error)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        self.0.path().take();
    }
}

impl Watched {
    /// Locks the name. After a signal it removes the file and ends the process instead, so input
    /// that the same Ctrl-C cut short is never committed as if it were complete.
    fn path(&self) -> MutexGuard<'_, Option<TempPath>> {
        let mut path = self.path.lock().unwrap_or_else(PoisonError::into_inner);
        if let signal @ 1.. = self.signal.load(Ordering::SeqCst) as i32 {
            path.take();
            // Dying of the signal, not just exiting, also stops a shell's loop over files.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            std::process::exit(128 + signal);
        }
        path
    }
}
