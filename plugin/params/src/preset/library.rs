//! The user's presets: one file each, in one folder.

use std::fs;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::{Preset, PresetError, file_name, text};
use crate::disk;

/// Whether a save may replace a preset of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overwrite {
    /// Fail with [`PresetError::Exists`].
    No,
    /// Replace it.
    Yes,
}

/// A folder of presets.
///
/// A preset goes by its file's name, so renaming or copying a file works as people expect. Names
/// that differ only in letter case are the same on every system.
#[derive(Clone, Debug)]
pub struct Library {
    dir: PathBuf,
}

impl Library {
    /// `Figure Four/Presets` in the platform's folder for a user's data.
    pub fn user() -> Result<Self, PresetError> {
        let data = dirs::data_dir().ok_or(PresetError::NoFolder)?;
        Ok(Self::at(data.join("Figure Four").join("Presets")))
    }

    /// A place in the user's cache for copies of the factory's presets, which hosts list as files.
    pub fn cache() -> Result<Self, PresetError> {
        let cache = dirs::cache_dir().ok_or(PresetError::NoFolder)?;
        Ok(Self::at(cache.join("Figure Four").join("Factory Presets")))
    }

    /// The library in a folder, which the first save creates.
    pub fn at(dir: impl Into<PathBuf>) -> Self {
        Self { dir: dir.into() }
    }

    /// The folder.
    pub fn dir(&self) -> &Path {
        &self.dir
    }

    /// The presets' names in alphabetical order. No file is opened, so damaged ones are listed too.
    pub fn names(&self) -> Result<Vec<String>, PresetError> {
        Ok(self.files()?.into_iter().map(|(name, _)| name).collect())
    }

    /// Reads every preset, in alphabetical order. Unlike a [`Self::load`] for each name, it lists the
    /// folder only once.
    pub fn load_all(&self) -> Result<Vec<Result<Preset, PresetError>>, PresetError> {
        Ok(self.files()?.iter().map(|(_, path)| Preset::read_as_listed(path)).collect())
    }

    /// Reads a preset.
    pub fn load(&self, name: &str) -> Result<Preset, PresetError> {
        Preset::read_as_listed(&self.existing(name)?.1)
    }

    /// Writes a preset whole or not at all.
    pub fn save(&self, preset: &Preset, overwrite: Overwrite) -> Result<(), PresetError> {
        let name = text::one_line(&preset.name);
        let path = self.dir.join(file_name::encode(&name).ok_or(PresetError::Name)?);
        let failed = PresetError::io("write", &path);
        let text = preset.to_text();
        // What could not be read back must not replace what can.
        Preset::from_bytes(text.as_bytes())?;
        fs::create_dir_all(&self.dir).map_err(PresetError::io("create", &self.dir))?;
        let draft = self.draft(&text).map_err(&failed)?;

        match (self.lookup(&name)?, overwrite) {
            (Some((name, _)), Overwrite::No) => Err(PresetError::Exists { name }),
            (Some((_, old)), Overwrite::Yes) => {
                draft.persist(&old).map_err(|error| failed(error.error))?;
                // The new name may differ in letter case.
                fs::rename(&old, &path).map_err(&failed)?;
                if old != path && self.files()?.iter().any(|(_, file)| *file == old) {
                    self.rename_by_detour(&old, &path).map_err(failed)?;
                }
                Ok(())
            }
            (None, Overwrite::Yes) => draft.persist(&path).map_err(|error| failed(error.error)),
            // Another instance may have taken the name since the look-up.
            (None, Overwrite::No) => match disk::persist_new(draft, &path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                    Err(PresetError::Exists { name })
                }
                result => result.map_err(failed),
            },
        }
    }

    /// Removes a preset's file.
    pub fn delete(&self, name: &str) -> Result<(), PresetError> {
        let (_, path) = self.existing(name)?;
        fs::remove_file(&path).map_err(PresetError::io("delete", &path))
    }

    /// A hidden file in the folder with the text safely on disk.
    fn draft(&self, text: &str) -> std::io::Result<TempPath> {
        // Made as any file is, since a temporary file would be readable by its owner alone.
        let mut draft =
            tempfile::Builder::new().make_in(&self.dir, |path| fs::File::create_new(path))?;
        draft.write_all(text.as_bytes())?;
        disk::sync(draft.as_file())?;
        Ok(draft.into_temp_path())
    }

    /// Some systems, such as Wine, ignore a rename that changes only the letter case. The name in
    /// between is a preset's too, so that a failure half-way hides nothing.
    fn rename_by_detour(&self, old: &Path, new: &Path) -> std::io::Result<()> {
        let mut name = tempfile::Builder::new();
        let detour = name.prefix("Renamed ").suffix(".preset").tempfile_in(&self.dir)?;
        let detour = detour.into_temp_path();
        fs::rename(old, &detour)?;
        fs::rename(detour.keep()?, new)
    }

    /// Each preset's name and file, in alphabetical order.
    pub(super) fn files(&self) -> Result<Vec<(String, PathBuf)>, PresetError> {
        let entries = match fs::read_dir(&self.dir) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries.map_err(PresetError::io("list", &self.dir))?,
        };
        // macOS leaves a hidden `._` twin of each file on shared drives.
        let visible = entries
            .flatten()
            .filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        let mut files: Vec<_> = visible
            .map(|entry| entry.path())
            .filter(|path| file_name::has_extension(path) && path.is_file())
            .map(|path| (file_name::decode(&path), path))
            .collect();
        files.sort_by_cached_key(|(name, path)| (name.to_lowercase(), path.clone()));
        Ok(files)
    }

    fn lookup(&self, name: &str) -> Result<Option<(String, PathBuf)>, PresetError> {
        let key = |name: &str| text::one_line(name).to_lowercase();
        let wanted = key(name);
        let alike = self.files()?.into_iter().filter(|(other, _)| key(other) == wanted);
        Ok(alike.min_by_key(|(other, _)| other != name))
    }

    fn existing(&self, name: &str) -> Result<(String, PathBuf), PresetError> {
        match self.lookup(name)? {
            Some(file) => Ok(file),
            None => Err(PresetError::Unknown { name: name.to_owned(), known: self.names()? }),
        }
    }
}
