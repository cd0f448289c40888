//! Presets: the text format, the factory set and the user's library.
//!
//! ```
//! use figure_four_params::{Control, preset::Preset};
//!
//! let preset = Preset::from_bytes(b"name = Grit\nDrive = 18 dB\n")?;
//! assert_eq!(preset.sound.value(Control::Drive), 18.0);
//! assert_eq!(Preset::from_bytes(preset.to_text().as_bytes())?, preset);
//! # Ok::<(), figure_four_params::preset::PresetError>(())
//! ```

mod error;
mod factory;
mod file_name;
mod library;
mod text;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use error::PresetError;
pub use factory::{Group, factory, factory_groups};
pub use library::{Library, Overwrite};

use crate::Sound;
use crate::scale::fold;

/// A named sound. Inject, Clear and Bypass are neither written nor read.
#[derive(Clone, Debug, PartialEq)]
pub struct Preset {
    /// One line.
    pub name: String,
    /// What it is for, on one line. May be empty.
    pub about: String,
    /// The parameters.
    pub sound: Sound,
}

impl Preset {
    /// Reads a preset's text, in UTF-8 or in UTF-16 with a byte-order mark. A missing key takes its
    /// default.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, PresetError> {
        text::parse(bytes, "Untitled").map_err(|flaw| flaw.in_file(None))
    }

    /// Reads a file. If it has no `name` key, the file's name stands in.
    pub fn read(path: &Path) -> Result<Self, PresetError> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(text::MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(PresetError::io("read", path))?;
        text::parse(&bytes, &file_name::decode(path)).map_err(|flaw| flaw.in_file(Some(path)))
    }

    /// Reads a file of a [`Library`], where a preset goes by its file's name.
    pub fn read_as_listed(path: &Path) -> Result<Self, PresetError> {
        let name = file_name::decode(path);
        Self::read(path).map(|preset| Self { name, ..preset })
    }

    /// The preset's text in the current format, with every key.
    pub fn to_text(&self) -> String {
        text::write(self)
    }
}

/// The preset in the file at this path, or else the user's or the factory's of this name.
pub fn find(name_or_path: &str) -> Result<Preset, PresetError> {
    find_in(Library::user().ok().as_ref(), name_or_path)
}

fn find_in(library: Option<&Library>, name_or_path: &str) -> Result<Preset, PresetError> {
    let path = Path::new(name_or_path);
    if path.exists() && !path.is_dir() {
        return Preset::read(path);
    }
    // A library that cannot be listed must not hide the factory's presets.
    let mut known = library.and_then(|library| library.names().ok()).unwrap_or_default();
    let matches = |name: &str| fold(name) == fold(name_or_path);
    let exact = known.iter().find(|name| *name == name_or_path);
    if let Some(library) = library
        && let Some(name) = exact.or_else(|| known.iter().find(|name| matches(name)))
    {
        return library.load(name);
    }
    if let Some(preset) = factory().iter().find(|preset| matches(&preset.name)) {
        return Ok(preset.clone());
    }
    if file_name::has_extension(path) || name_or_path.contains(std::path::is_separator) {
        return Preset::read(path);
    }
    known.extend(factory().iter().map(|preset| preset.name.clone()));
    Err(PresetError::Unknown { name: name_or_path.to_owned(), known })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn find_takes_a_file_then_the_users_preset_then_the_factorys() {
        let dir = tempfile::tempdir().unwrap();
        let library = Library::at(dir.path());
        let find = |name: &str| find_in(Some(&library), name);
        assert_eq!(find("fig-2-keeps-it").unwrap().name, "Fig. 2 Keeps It");

        let mine =
            Preset { name: "Telephone".into(), about: "Mine".into(), sound: Sound::default() };
        assert_ne!(find("telephone").unwrap(), mine);
        library.save(&mine, Overwrite::No).unwrap();
        assert_eq!(find("telephone").unwrap(), mine);

        let file = dir.path().join("Loose.txt");
        std::fs::write(&file, "n = 7").unwrap();
        assert_eq!(find(file.to_str().unwrap()).unwrap().name, "Loose");
    }

    #[test]
    fn find_lists_the_names_for_a_wrong_name_but_not_for_a_wrong_path() {
        let message = |name: &str| find_in(None, name).unwrap_err().to_string();
        assert!(message("Telefone").contains("\"Telefone\""));
        assert!(message("Telefone").contains("Telephone"));
        assert!(message("gone.preset").starts_with("cannot read gone.preset: "));
    }
}
