use std::io;
use std::path::{Path, PathBuf};

/// Why a preset was not read, saved or deleted. Its text is one line that names the cause.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PresetError {
    /// The text is no preset that this release reads.
    #[error("{}{reason}", place(.path.as_deref(), *.line))]
    #[non_exhaustive]
    Invalid {
        /// The file, if the text came from one.
        path: Option<PathBuf>,
        /// The line at fault, from 1.
        line: Option<usize>,
        /// What is wrong there.
        reason: String,
    },
    /// Saving would replace another preset.
    #[error("a preset named {name:?} exists already")]
    #[non_exhaustive]
    Exists {
        /// That preset's name, which may differ in letter case.
        name: String,
    },
    /// No preset has this name.
    #[error("no preset is named {name:?}{}", alternatives(.known))]
    #[non_exhaustive]
    Unknown {
        /// The name asked for.
        name: String,
        /// The names that there are.
        known: Vec<String>,
    },
    /// The name fits several presets equally well.
    #[error("the name {name:?} fits each of the presets {fits:?}; type one of them in full")]
    #[non_exhaustive]
    Ambiguous {
        /// The name asked for.
        name: String,
        /// The presets that it fits.
        fits: Vec<String>,
    },
    /// The name is empty, or too long for a file.
    #[error("a preset needs a name, and one short enough for a file")]
    Name,
    /// The system names no home folder for this user.
    #[error("there is no folder for presets, since this user has no home folder")]
    NoFolder,
    /// The file system refused.
    #[error("cannot {action} {}: {cause}", .path.display())]
    #[non_exhaustive]
    Io {
        /// What was tried, as a verb.
        action: &'static str,
        /// The file or folder.
        path: PathBuf,
        /// The system's answer.
        cause: io::Error,
    },
}

impl PresetError {
    pub(super) fn io(action: &'static str, path: &Path) -> impl Fn(io::Error) -> Self {
        move |cause| Self::Io { action, path: path.to_owned(), cause }
    }
}

/// The start of a message, such as `Mine.preset: line 3: `.
fn place(path: Option<&Path>, line: Option<usize>) -> String {
    let path = path.map(|path| format!("{}: ", path.display()));
    let line = line.map(|line| format!("line {line}: "));
    path.into_iter().chain(line).collect()
}

fn alternatives(known: &[String]) -> String {
    match known {
        [] => String::new(),
        _ => format!("; there are {}", known.join(", ")),
    }
}
