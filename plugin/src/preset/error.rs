use std::path::{Path, PathBuf};
use std::{fmt, io};

/// Why a preset was not read, saved or deleted. Its text is one line that names the cause.
#[derive(Debug)]
#[non_exhaustive]
pub enum PresetError {
    /// The text is no preset that this release reads.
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
    #[non_exhaustive]
    Exists {
        /// That preset's name, which may differ in letter case.
        name: String,
    },
    /// No preset has this name.
    #[non_exhaustive]
    Unknown {
        /// The name asked for.
        name: String,
        /// The names that there are.
        known: Vec<String>,
    },
    /// The name is empty, or too long for a file.
    Name,
    /// The system names no home folder for this user.
    NoFolder,
    /// The file system refused.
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
        move |cause| Self::Io {
            action,
            path: path.to_owned(),
            cause,
        }
    }
}

impl fmt::Display for PresetError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid { path, line, reason } => {
                if let Some(path) = path {
                    write!(f, "{}: ", path.display())?;
                }
                if let Some(line) = line {
                    write!(f, "line {line}: ")?;
                }
                f.write_str(reason)
            }
            Self::Exists { name } => write!(f, "a preset named {name:?} exists already"),
            Self::Unknown { name, known } if known.is_empty() => {
                write!(f, "no preset is named {name:?}")
            }
            Self::Unknown { name, known } => write!(
                f,
                "no preset is named {name:?}; there are {}",
                known.join(", ")
            ),
            Self::Name => f.write_str("a preset needs a name, and one short enough for a file"),
            Self::NoFolder => {
                f.write_str("there is no folder for presets, since this user has no home folder")
            }
            Self::Io {
                action,
                path,
                cause,
            } => write!(f, "cannot {action} {}: {cause}", path.display()),
        }
    }
}

impl std::error::Error for PresetError {}
