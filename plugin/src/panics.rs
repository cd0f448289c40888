//! A panic that reached the host's C code would abort the host, and lose its unsaved project.

use std::panic::{self, AssertUnwindSafe};

/// Runs `work`, and answers `fallback` if it panics. The panic hook has logged the cause by then.
///
/// The state that a project saves lives in atomics, which a panic cannot leave half-written.
pub(crate) fn catch<T>(fallback: T, work: impl FnOnce() -> T) -> T {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or(fallback)
}
