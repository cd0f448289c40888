//! Keeps a window on X11 from staying blank when the host is slow to show it.
//!
//! The framework draws when the server answers its request for a repaint, and sends no other request
//! until then. But it listens for answers only once the window is mapped, so a request from before
//! that is never answered. An early notice of mapping has it listen from the start.

use std::error::Error;

use raw_window_handle::RawWindowHandle;
use x11rb::protocol::xproto::{ConnectionExt, EventMask, MAP_NOTIFY_EVENT, MapNotifyEvent, Window};

/// Call before the window's event loop starts.
pub(super) fn secure(window: RawWindowHandle) -> Result<(), Box<dyn Error>> {
    let RawWindowHandle::Xlib(handle) = window else {
        return Ok(());
    };
    let (window, (x11, _)) = (handle.window as Window, x11rb::connect(None)?);
    // Without this extension the framework draws by a timer, and would start a second one.
    if !x11.query_extension(b"Present")?.reply()?.present {
        return Ok(());
    }
    let mapped = MapNotifyEvent {
        response_type: MAP_NOTIFY_EVENT,
        sequence: 0,
        event: window,
        window,
        override_redirect: false,
    };
    let sent = x11.send_event(false, window, EventMask::NO_EVENT, mapped)?;
    Ok(sent.check()?)
}
