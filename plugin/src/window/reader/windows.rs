//! UI Automation.

use accesskit_windows::{HWND, SubclassingAdapter};
use egui::accesskit::TreeUpdate;
use raw_window_handle::RawWindowHandle;
use windows_sys::Win32::UI::WindowsAndMessaging::IsWindowVisible;

use super::Inbox;

pub(super) struct Adapter(SubclassingAdapter);

// SAFETY: a window is built, drawn and closed on the host's main thread alone. Only egui's bound on
// its plugins asks for this.
unsafe impl Send for Adapter {}

impl Adapter {
    /// `None` for a window that is visible already, on which AccessKit would panic.
    pub fn new(window: RawWindowHandle, inbox: Inbox) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = window else {
            return None;
        };
        let window = handle.hwnd.get() as *mut _;
        // SAFETY: it takes any handle.
        let is_hidden = unsafe { IsWindowVisible(window) } == 0;
        is_hidden.then(|| Self(SubclassingAdapter::new(HWND(window), inbox.clone(), inbox)))
    }

    /// The adapter follows the focus itself.
    pub fn update(&mut self, tree: TreeUpdate, _: bool) {
        if let Some(events) = self.0.update_if_active(|| tree) {
            events.raise();
        }
    }
}
