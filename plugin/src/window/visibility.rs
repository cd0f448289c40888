//! On X11, finds out whether the window is on screen. Ardour closes it by unmapping its parent, and
//! tells the plugin nothing.

use raw_window_handle::RawWindowHandle;
use x11rb::protocol::xproto::{ConnectionExt, MapState, Window};
use x11rb::rust_connection::RustConnection;

pub(super) struct Visibility {
    x11: RustConnection,
    window: Window,
}

impl Visibility {
    pub fn new(window: RawWindowHandle) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window else {
            return None;
        };
        Some(Self { x11: x11rb::connect(None).ok()?.0, window: handle.window as Window })
    }

    /// X11 sends no event when an ancestor is unmapped, so each repaint asks. When the window comes
    /// back it is exposed, which causes a repaint.
    pub fn is_unmapped(&self) -> bool {
        let request = self.x11.get_window_attributes(self.window).ok();
        let attributes = request.and_then(|request| request.reply().ok());
        attributes.is_some_and(|attributes| attributes.map_state != MapState::VIEWABLE)
    }
}
