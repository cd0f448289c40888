//! The last two steps of writing a file. Some file systems offer neither, such as network shares on
//! macOS, and a finished file must not be lost to that.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;

use tempfile::{PathPersistError, TempPath};

/// The system's calls, which tests replace with ones that fail.
#[derive(Clone, Copy, Debug)]
pub struct Disk {
    /// From the most thorough way to the least.
    syncs: &'static [fn(&File) -> io::Result<()>],
    rename_exclusively: fn(TempPath, &Path) -> Result<(), PathPersistError>,
}

impl Disk {
    /// The calls as they are.
    pub const REAL: Self = Self {
        syncs: &[
            File::sync_all,
            // On macOS the standard library asks for more than a plain `fsync`.
            #[cfg(unix)]
            |file| Ok(rustix::fs::fsync(file)?),
        ],
        rename_exclusively: |draft, target| draft.persist_noclobber(target),
    };

    /// Waits for a file to reach the disk, if the disk can tell. Some report being full only now.
    pub fn sync(&self, file: &File) -> io::Result<()> {
        let mut results = self.syncs.iter().map(|sync| sync(file));
        let supported = results.find(|result| !result.as_ref().is_err_and(is_unsupported));
        supported.unwrap_or(Ok(()))
    }

    /// Renames a draft, unless the name is taken.
    pub fn rename_to_new(&self, draft: TempPath, target: &Path) -> io::Result<()> {
        let Err(failure) = (self.rename_exclusively)(draft, target) else {
            return Ok(());
        };
        // An empty file claims the name, so that the plain rename replaces nobody's work. If the
        // first way failed for a reason other than lack of support, this one fails too.
        File::create_new(target)?;
        failure.path.persist(target).map_err(|failure| {
            let _ = fs::remove_file(target);
            failure.error
        })
    }
}

fn is_unsupported(error: &io::Error) -> bool {
    // On macOS these two have no `ErrorKind`.
    #[cfg(unix)]
    if let Some(rustix::io::Errno::NOTSUP | rustix::io::Errno::NOTTY) =
        rustix::io::Errno::from_io_error(error)
    {
        return true;
    }
    // Windows answers ERROR_INVALID_FUNCTION or ERROR_NOT_SUPPORTED.
    (cfg!(windows) && matches!(error.raw_os_error(), Some(1 | 50)))
        || matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput)
}

#[cfg(test)]
impl Disk {
    /// Refuses what a network share on macOS refuses.
    pub(crate) const SHARE: Self = Self {
        syncs: &[unsupported, unsupported],
        rename_exclusively: |path, _| {
            let error = ErrorKind::Unsupported.into();
            Err(PathPersistError { error, path })
        },
    };
}

#[cfg(test)]
fn unsupported(_: &File) -> io::Result<()> {
    #[cfg(unix)]
    return Err(rustix::io::Errno::NOTSUP.into());
    #[cfg(not(unix))]
    return Err(io::Error::from_raw_os_error(50));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sync_that_is_unsupported_falls_back_but_a_full_disk_is_still_an_error() {
        let file = tempfile::tempfile().unwrap();
        Disk::SHARE.sync(&file).unwrap();
        let full =
            Disk { syncs: &[unsupported, |_| Err(ErrorKind::StorageFull.into())], ..Disk::SHARE };
        assert_eq!(full.sync(&file).unwrap_err().kind(), ErrorKind::StorageFull);
    }

    #[test]
    fn without_an_exclusive_rename_a_file_gets_a_free_name_and_never_a_taken_one() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("out.wav");
        let commit = |text: &str| {
            let draft = tempfile::NamedTempFile::new_in(&folder).unwrap().into_temp_path();
            fs::write(&draft, text).unwrap();
            Disk::SHARE.rename_to_new(draft, &target)
        };
        commit("first").unwrap();
        assert_eq!(commit("second").unwrap_err().kind(), ErrorKind::AlreadyExists);
        assert_eq!(fs::read_to_string(&target).unwrap(), "first");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    #[test]
    fn a_fallback_that_fails_leaves_no_empty_file() {
        let folder = tempfile::tempdir().unwrap();
        let draft = tempfile::NamedTempFile::new_in(&folder).unwrap().into_temp_path();
        fs::remove_file(&draft).unwrap();
        Disk::SHARE.rename_to_new(draft, &folder.path().join("out.wav")).unwrap_err();
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    }
}
