//! What an instance keeps from one window to the next.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::memory::Memory;
use crate::undo::UndoStack;
use figure_four_player::feed::Receiver;
use figure_four_player::{HostParams, Monitor};

/// Whether this is the editor of the browser page.
pub(crate) const IS_WEB: bool = cfg!(target_family = "wasm");

/// What an instance keeps from one window to the next.
pub struct EditorState {
    pub params: Arc<HostParams>,
    pub(crate) feed: Mutex<Receiver>,
    pub(crate) undo: Mutex<UndoStack>,
    /// Whether the host has hidden the open window.
    pub hidden: AtomicBool,
}

impl EditorState {
    pub fn new(params: Arc<HostParams>, feed: Receiver) -> Self {
        Self {
            params,
            feed: Mutex::new(feed),
            undo: Mutex::default(),
            hidden: AtomicBool::new(false),
        }
    }

    /// The size in points at which the next window opens.
    pub fn saved_size(&self) -> [f32; 2] {
        Memory::parse(&self.params.editor_memory()).size
    }

    /// Turns every monitoring switch off.
    pub fn stop_monitoring(&self) {
        self.params.set_monitor(Monitor::OFF);
    }
}

/// Takes one of the editor's locks. The audio thread never takes them.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
