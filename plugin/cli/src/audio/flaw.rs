//! Why a file cannot be read, and the way round it.

use std::cell::Cell;
use std::io::{self, ErrorKind};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use anyhow::{Error, Result, anyhow, ensure};
use symphonia::core::errors::Error as SymphoniaError;

use super::FORMATS;
use crate::input::NeedsCopy;

const PIPE: &str = "ffmpeg -i FILE -c:a pcm_f32le -f wav - | figure-four render - out.wav";

#[derive(Debug, thiserror::Error)]
pub enum Flaw {
    #[error("it is not {FORMATS} audio; if it is other audio, try {PIPE}")]
    Unknown,
    #[error("it is {0}, not audio")]
    NotAudio(String),
    #[error("it is {0}, which is not supported; pipe it in with {PIPE}")]
    Foreign(String),
    #[error("its {0} changes part-way; to convert it to one, try {PIPE}")]
    Changes(&'static str),
    #[error("it ends early, so it is truncated or damaged; to use what there is, try {PIPE}")]
    Truncated,
    #[error(
        "it is truncated or damaged: it holds {found} of the {promised} frames that its header \
         promises; to use those, try {PIPE}"
    )]
    Short { found: u64, promised: u64 },
    #[error("its {0} is past the limit of {1} MB; pipe it in with {PIPE}")]
    TooLarge(&'static str, u64),
    #[error("it is damaged ({0}); to use what there is, try {PIPE}")]
    Damaged(std::borrow::Cow<'static, str>),
}

impl Flaw {
    pub const GAP: Self = Self::damaged("sound is missing");

    pub const fn damaged(cause: &'static str) -> Self {
        Self::Damaged(std::borrow::Cow::Borrowed(cause))
    }
}

/// Words a library's error as a [`Flaw`], unless it is the system's.
pub fn explain(error: Error) -> Error {
    use flac_codec::Error as FlacError;

    let cause = match (error.downcast_ref(), error.downcast_ref()) {
        (Some(SymphoniaError::IoError(cause)), _) | (_, Some(FlacError::Io(cause))) => Some(cause),
        _ => error.downcast_ref::<io::Error>(),
    };
    anyhow!(match (cause, error.downcast_ref(), error.is::<FlacError>()) {
        (Some(cause), ..) if cause.kind() == ErrorKind::UnexpectedEof => Flaw::Truncated,
        (Some(cause), ..) if is_the_systems(cause) => return anyhow!("{cause}"),
        (_, Some(SymphoniaError::Unsupported(what)), _) => {
            Flaw::Foreign(format!("a rare form of its format ({what})"))
        }
        (None, None, false) => return error,
        _ => Flaw::Damaged(error.to_string().into()),
    })
}

fn is_the_systems(error: &io::Error) -> bool {
    error.raw_os_error().is_some() || error.get_ref().is_some_and(|it| it.is::<NeedsCopy>())
}

/// Calls a library's decoder. Some panic on damaged input, which here is a quiet error.
pub fn guarded<T>(decode: impl FnOnce() -> T) -> Result<T, Flaw> {
    thread_local!(static IS_GUARDED: Cell<bool> = const { Cell::new(false) });
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_GUARDED.get() {
                report(panic);
            }
        }));
    });
    IS_GUARDED.set(true);
    let result = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_GUARDED.set(false);
    result.or(Err(Flaw::damaged("a packet holds impossible values")))
}

/// Refuses a part of a file that is too large to hold in memory.
pub fn check_size(part: &'static str, bytes: u64, max_bytes: u64) -> Result<()> {
    ensure!(bytes <= max_bytes, Flaw::TooLarge(part, max_bytes >> 20));
    Ok(())
}
