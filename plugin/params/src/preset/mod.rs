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
use std::path::{Path, PathBuf};

pub use error::PresetError;
pub use factory::{Group, factory, factory_groups};
pub use library::{Library, Overwrite};
pub use text::FORMAT;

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
        Self::from_file_bytes(path, &bytes)
    }

    /// Like [`Self::read`], for a file whose bytes are at hand.
    pub fn from_file_bytes(path: &Path, bytes: &[u8]) -> Result<Self, PresetError> {
        text::parse(bytes, &file_name::decode(path)).map_err(|flaw| flaw.in_file(Some(path)))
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
///
/// A name may be typed in any letter case and without its spaces, dots, dashes and underscores. The
/// closest spelling wins, and a name that fits several presets equally well is an error.
pub fn find(name_or_path: &str) -> Result<Preset, PresetError> {
    find_in(Library::user().ok().as_ref(), name_or_path).map(|(preset, _)| preset)
}

/// The file from which [`find`] reads, unless that fails or finds one of the factory's presets.
pub fn find_file(name_or_path: &str) -> Option<PathBuf> {
    // A pipe could not be read a second time.
    Some(PathBuf::from(name_or_path))
        .filter(|path| path.exists() && !path.is_dir())
        .or_else(|| find_in(Library::user().ok().as_ref(), name_or_path).ok()?.1)
}

fn find_in(
    library: Option<&Library>,
    name_or_path: &str,
) -> Result<(Preset, Option<PathBuf>), PresetError> {
    let path = Path::new(name_or_path);
    let read = || Ok((Preset::read(path)?, Some(path.to_owned())));
    if path.exists() && !path.is_dir() {
        return read();
    }
    // A library that cannot be listed must not hide the factory's presets.
    let own = library.and_then(|library| library.files().ok()).unwrap_or_default();
    let is_hidden =
        |name: &str| own.iter().any(|(own, _)| own.to_lowercase() == name.to_lowercase());
    let factory: Vec<_> = factory().iter().filter(|preset| !is_hidden(&preset.name)).collect();
    let names = own.iter().map(|(name, _)| name).chain(factory.iter().map(|preset| &preset.name));
    let names: Vec<&String> = names.collect();

    let spellings: [fn(&str) -> String; 4] = [
        str::to_owned,
        str::to_lowercase,
        |name| name.to_lowercase().replace(['-', '_'], " "),
        fold,
    ];
    for spell in spellings {
        let wanted = spell(name_or_path);
        let fits: Vec<_> = (0..names.len()).filter(|&at| spell(names[at]) == wanted).collect();
        match fits[..] {
            [] => {}
            [at] if at < own.len() => {
                return Ok((Preset::read_as_listed(&own[at].1)?, Some(own[at].1.clone())));
            }
            [at] => return Ok((factory[at - own.len()].clone(), None)),
            _ => {
                let fits = fits.iter().map(|&at| names[at].clone()).collect();
                return Err(PresetError::Ambiguous { name: name_or_path.to_owned(), fits });
            }
        }
    }
    if file_name::has_extension(path) || name_or_path.contains(std::path::is_separator) {
        return read();
    }
    let known = names.into_iter().cloned().collect();
    Err(PresetError::Unknown { name: name_or_path.to_owned(), known })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn find_takes_a_file_then_the_users_preset_then_the_factorys() {
        let dir = tempfile::tempdir().unwrap();
        let library = Library::at(dir.path());
        let find = |name: &str| find_in(Some(&library), name).map(|(preset, _)| preset);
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
    fn the_closest_spelling_wins_and_a_tie_is_an_error() {
        let dir = tempfile::tempdir().unwrap();
        for name in ["Mix 1.5", "Mix 15", "Tele-phone"] {
            std::fs::write(dir.path().join(format!("{name}.preset")), "n = 7").unwrap();
        }
        let find = |name: &str| find_in(Some(&Library::at(dir.path())), name).map(|it| it.0.name);
        for (typed, name) in [
            ("mix 15", "Mix 15"),
            ("mix-15", "Mix 15"),
            ("MIX_1.5", "Mix 1.5"),
            ("telephone", "Telephone"),
            ("tele phone", "Tele-phone"),
        ] {
            assert_eq!(find(typed).unwrap(), name);
        }
        let message = find("mix15").unwrap_err().to_string();
        assert!(message.contains("\"Mix 1.5\", \"Mix 15\""), "{message}");
    }

    #[test]
    fn find_lists_the_names_for_a_wrong_name_but_not_for_a_wrong_path() {
        let message = |name: &str| find_in(None, name).unwrap_err().to_string();
        assert!(message("Telefone").contains("\"Telefone\""));
        assert!(message("Telefone").contains("Telephone"));
        assert!(message("gone.preset").starts_with("cannot read gone.preset: "));
    }
}
