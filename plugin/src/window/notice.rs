//! What a window has to tell the host, beside its edits.

use std::error::Error;
use std::sync::Arc;

use nice_plug::editor::dpi::Size;
use nice_plug::editor::{HostCallbacks, HostMethods};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Notice {
    /// The saved state has changed in a way that no parameter shows.
    Dirty,
    /// The window has gone, though the host did not close it.
    Closed,
}

/// Is called on any thread, in the midst of the framework's work.
pub(super) type Notify = Arc<dyn Fn(Notice) + Send + Sync>;

/// Sends the window's end to `notify` rather than to the host. The framework would tell the host
/// while it has the window borrowed, and abort a host that answers by destroying it.
pub(super) fn divert_closing(host: HostMethods, notify: Notify) -> HostMethods {
    HostMethods { callbacks: Box::new(Diverted { host: host.callbacks, notify }), ..host }
}

struct Diverted {
    host: Box<dyn HostCallbacks>,
    notify: Notify,
}

impl HostCallbacks for Diverted {
    fn request_resize(&mut self, size: Size, scale_factor: f64) -> Result<(), Box<dyn Error>> {
        self.host.request_resize(size, scale_factor)
    }

    fn destroyed(&mut self) {
        (self.notify)(Notice::Closed);
    }
}
