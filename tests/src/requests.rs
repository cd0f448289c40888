//! What a plugin has asked of the host and told it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

/// A step of a gesture in the plugin's window.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Begin,
    /// To a value in the format's own terms.
    Move(f64),
    End,
}

/// Counted since the instance was made.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Requests {
    /// CLAP's `request_restart`, or VST3's `restartComponent` for more than new values.
    pub restarts: usize,
    /// VST3's `restartComponent` for new values.
    pub value_changes: usize,
    /// How many of the edits had come by VST3's last restart.
    pub edits_before_restart: usize,
    /// CLAP only, like the next four.
    pub latency_changes: usize,
    pub tail_changes: usize,
    /// Requests to go on processing.
    pub wakes: usize,
    /// Requests for a call on the main thread.
    pub callbacks: usize,
    /// CLAP's `closed`, which this host answers by destroying the window at once.
    pub closings: usize,
    /// CLAP's `mark_dirty`, or VST3's `setDirty`.
    pub dirty_marks: usize,
    /// Calls that belong on the main thread and came from another.
    pub from_wrong_thread: usize,
    /// Timers and event handlers that are in the host's run loop.
    pub run_loop_handlers: usize,
    /// The last size that a VST3 window asked for as one that cannot resize.
    pub least_size: Option<[u32; 2]>,
    /// With the parameter's ID.
    pub edits: Vec<(u32, Edit)>,
}

/// Where the host's objects note requests, on any thread.
#[derive(Clone)]
pub(crate) struct Log {
    main_thread: ThreadId,
    requests: Arc<Mutex<Requests>>,
}

impl Log {
    /// On the main thread.
    pub fn new() -> Self {
        let log = Self { main_thread: thread::current().id(), requests: Arc::default() };
        // On macOS a mutex allocates at its first lock, which must not be on the audio thread.
        drop(log.open());
        log
    }

    pub fn open(&self) -> MutexGuard<'_, Requests> {
        self.requests.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_main_thread(&self) -> bool {
        thread::current().id() == self.main_thread
    }

    /// On Windows, repaints the plugin's window in the midst of its call, as a host that handles
    /// messages there would.
    pub fn repaint(&self) {
        #[cfg(windows)]
        crate::win32::repaint();
    }

    /// For a call that belongs on the main thread.
    pub fn open_on_main_thread(&self) -> MutexGuard<'_, Requests> {
        let mut requests = self.open();
        requests.from_wrong_thread += usize::from(!self.is_main_thread());
        requests
    }
}
