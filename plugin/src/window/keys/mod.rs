//! Passes the keys that the window has no use for to the host, above all the space bar.
//!
//! A click gives the window the keyboard, and the framework drops what it ignores. Only macOS hands
//! such keys on by itself.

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

#[cfg(target_os = "macos")]
pub(super) enum Relay {}

#[cfg(target_os = "macos")]
impl Relay {
    pub fn new(_: raw_window_handle::RawWindowHandle) -> Option<Self> {
        None
    }

    pub fn pass_on(&mut self, _: &egui::Context, _: Use) {}
}
