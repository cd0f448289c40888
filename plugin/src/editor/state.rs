//! What an instance keeps from one window to the next.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::undo::UndoStack;
use crate::feed::Receiver;
use crate::params::HostParams;

/// Whether this is the editor of the browser page.
pub(super) const IS_WEB: bool = cfg!(web);

pub(super) struct EditorState {
    pub params: Arc<HostParams>,
    pub feed: Mutex<Receiver>,
    pub undo: Mutex<UndoStack>,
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
}

/// Takes one of the editor's locks. The audio thread never takes them.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
