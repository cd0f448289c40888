//! The last two steps of writing a file. Network shares on macOS refuse the usual call for each,
//! and a finished file must not be lost to that.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

use tempfile::TempPath;

/// Waits for a file to reach the disk, if the disk can tell. Some report being full only now.
pub fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| if is_unsupported(&error) { Ok(()) } else { Err(error) })
}

/// Renames a draft, unless the name is taken.
pub fn persist_new(draft: TempPath, target: &Path) -> io::Result<()> {
    draft.persist_noclobber(target).or_else(|refused| match target.symlink_metadata() {
        Ok(_) => Err(ErrorKind::AlreadyExists.into()),
        Err(_) => Ok(refused.path.persist(target)?),
    })
}

fn is_unsupported(error: &io::Error) -> bool {
    match error.raw_os_error() {
        // ENOTTY and ENOTSUP, and ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED, have no kind.
        Some(25 | 45) if cfg!(target_os = "macos") => true,
        Some(1 | 50) if cfg!(windows) => true,
        _ => matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput),
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[cfg(target_os = "linux")]
    #[test]
    fn a_file_that_cannot_be_synced_is_no_error_but_a_full_disk_is() {
        let device = File::create("/dev/null").unwrap();
        device.sync_all().unwrap_err();
        sync(&device).unwrap();
        assert!(!is_unsupported(&ErrorKind::StorageFull.into()));
    }

    #[test]
    fn a_file_gets_a_free_name_and_never_a_taken_one() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("out.wav");
        let commit = |text: &str| {
            let draft = tempfile::NamedTempFile::new_in(&folder).unwrap().into_temp_path();
            fs::write(&draft, text).unwrap();
            persist_new(draft, &target)
        };
        commit("first").unwrap();
        assert_eq!(commit("second").unwrap_err().kind(), ErrorKind::AlreadyExists);
        assert_eq!(fs::read_to_string(&target).unwrap(), "first");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
