//! The accessibility protocol of AppKit.

use accesskit_macos::SubclassingAdapter;
use egui::accesskit::TreeUpdate;
use raw_window_handle::RawWindowHandle;

use super::Inbox;

pub(super) struct Adapter(SubclassingAdapter);

// SAFETY: a window is built, drawn and closed on the host's main thread alone. Only egui's bound on
// its plugins asks for this.
unsafe impl Send for Adapter {}

impl Adapter {
    pub fn new(window: RawWindowHandle, inbox: Inbox) -> Option<Self> {
        let RawWindowHandle::AppKit(handle) = window else {
            return None;
        };
        // SAFETY: the view is that of the window which is being built, and the adapter retains it.
        Some(Self(unsafe {
            SubclassingAdapter::new(handle.ns_view.as_ptr(), inbox.clone(), inbox)
        }))
    }

    pub fn update(&mut self, tree: TreeUpdate, is_focused: bool) {
        let focus = self.0.update_view_focus_state(is_focused);
        for events in [focus, self.0.update_if_active(|| tree)].into_iter().flatten() {
            events.raise();
        }
    }
}
