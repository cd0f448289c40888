//! Shares the keyboard with the host, which must get the space bar above all, and mends the
//! shortcuts that the framework misreads.
//!
//! A click gives the window the keyboard. On X11 and Windows the framework then drops the keys that
//! it ignores, so a relay passes them on. macOS passes on whatever [`Use::capture`] leaves out.

#[cfg(target_os = "linux")]
mod layout;
mod offered;
mod usage;
#[cfg(windows)]
mod windows;
#[cfg(target_os = "linux")]
mod x11;

pub(super) use offered::Offered;
pub(super) use usage::Use;
#[cfg(windows)]
pub(super) use windows::Relay;
#[cfg(target_os = "linux")]
pub(super) use x11::Relay;
