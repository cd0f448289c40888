//! The temporary name of an unfinished file. It is removed on drop, and when a signal ends the
//! process.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use figure_four_params::disk;
use signal_hook::consts::signal;
use tempfile::TempPath;

static DRAFTS: Mutex<Drafts> = Mutex::new(Drafts { paths: Vec::new(), is_watched: false });
/// The signal that was caught, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// All the files that the process is writing.
struct Drafts {
    paths: Vec<TempPath>,
    is_watched: bool,
}

pub struct Draft(PathBuf);

impl Draft {
    pub fn create(folder: &Path) -> io::Result<(File, Self)> {
        let mut drafts = drafts();
        if !drafts.is_watched {
            watch_signals()?;
            drafts.is_watched = true;
        }
        // A plain `open` gives the permissions of any new file, and errors without the odd name.
        let (file, path) = tempfile::Builder::new()
            .prefix(".figure-four-")
            .suffix(".part")
            .make_in(folder, |path| File::create_new(path))?
            .into_parts();
        let draft = Self(path.to_path_buf());
        drafts.paths.push(path);
        Ok((file, draft))
    }

    pub fn rename(self, target: &Path, force: bool) -> io::Result<()> {
        let mut drafts = drafts();
        let path = self.take(&mut drafts).ok_or(io::ErrorKind::NotFound)?;
        match force {
            true => Ok(path.persist(target)?),
            false => disk::persist_new(path, target),
        }
    }

    fn take(&self, drafts: &mut Drafts) -> Option<TempPath> {
        let index = drafts.paths.iter().position(|path| **path == *self.0)?;
        Some(drafts.paths.swap_remove(index))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        self.take(&mut drafts());
    }
}

fn watch_signals() -> io::Result<()> {
    let catch =
        |signal: i32| signal_hook::flag::register_usize(signal, SIGNAL.clone(), signal as usize);
    catch(signal::SIGINT)?;
    catch(signal::SIGTERM)?;
    #[cfg(unix)]
    {
        catch(signal::SIGQUIT)?;
        catch(signal::SIGXCPU)?;
        // A job that `nohup` started must go on ignoring a hang-up.
        if !is_ignored(signal::SIGHUP) {
            catch(signal::SIGHUP)?;
        }
        // Once this is caught, passing a limit on file size is an ordinary write error.
        signal_hook::flag::register(signal::SIGXFSZ, Arc::default())?;
    }
    // The main thread may be waiting on a pipe, so it cannot be the one to look.
    thread::Builder::new().spawn(|| {
        loop {
            thread::sleep(Duration::from_millis(20));
            drop(drafts());
        }
    })?;
    Ok(())
}

#[cfg(unix)]
fn is_ignored(signal: i32) -> bool {
    // SAFETY: All zeros is a valid `sigaction`. Given no new action, the call only fills in the old one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

/// Locks the drafts. After a signal it removes them and ends the process instead, so input that the
/// same Ctrl-C cut short is never committed as if it were complete.
fn drafts() -> MutexGuard<'static, Drafts> {
    let mut drafts = DRAFTS.lock().unwrap_or_else(PoisonError::into_inner);
    if let signal @ 1.. = SIGNAL.load(Ordering::SeqCst) as i32 {
        drafts.paths.clear();
        // Dying of the signal, not just exiting, also stops a shell's loop over files.
        let _ = signal_hook::low_level::emulate_default_handler(signal);
        std::process::exit(128 + signal);
    }
    drafts
}
