//! What the adapter keeps for one CLAP instance.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32};

use clap_sys::ext::gui::clap_plugin_gui;
use clap_sys::ext::params::clap_plugin_params;
use clap_sys::id::CLAP_INVALID_ID;
use clap_sys::plugin::clap_plugin;

use super::events::Outbox;
use super::host::Host;
use super::window::Notices;
use crate::host::Ids;
use crate::host::player_lock::PlayerLock;
use crate::host::quirks::Quirk;
use crate::host::shared::Shared;
use crate::panics;
use figure_four_params::state::{Loaded, StateError};

/// One of the wrapper's tables, and the copy of it that the host gets.
pub(super) struct Tables<T> {
    pub wrapped: T,
    pub own: T,
}

#[repr(C)]
pub(super) struct Instance {
    /// First, so that the host's pointer to it is a pointer to the instance.
    pub own: clap_plugin,
    pub wrapped: clap_plugin,
    pub params: Tables<clap_plugin_params>,
    pub gui: Tables<clap_plugin_gui>,
    pub shared: Arc<Shared>,
    pub player: Arc<PlayerLock>,
    pub host: Arc<Host>,
    pub outbox: Arc<Outbox>,
    pub notices: Arc<Notices>,
    pub ids: Ids,
    pub active: AtomicBool,
    /// Whether a window is on screen, which needs blocks for its meters and its test tone.
    pub shown: AtomicBool,
    /// The window's timer, or `CLAP_INVALID_ID`.
    pub timer: AtomicU32,
    /// Stands in for that timer in a host that has none. Only the main thread touches it.
    #[cfg(windows)]
    pub own_timer: std::cell::Cell<Option<crate::host::timer::Timer>>,
    /// The latency that the host has. It stands from activation to deactivation.
    pub latency: AtomicU32,
    /// The latency for which a restart was last requested.
    pub requested_latency: AtomicU32,
    /// The tail at the last activation, block or flush.
    pub tail: AtomicU32,
}

/// Calls a function of one of the wrapper's tables, all of which it fills.
macro_rules! wrapped {
    ($function:expr, $($argument:expr),*) => {
        $function.map(|function| function($($argument),*)).unwrap_or_default()
    };
}
pub(super) use wrapped;

impl Instance {
    /// # Safety
    /// `plugin` must be a result of `plugin::create` that has not been destroyed. CLAP promises that of the
    /// first argument of every function in a plugin's tables.
    pub unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: the caller's promise.
        unsafe { &*plugin.cast() }
    }

    /// On the main thread. Returns whether there was anything sound to load.
    pub fn load(&self, loaded: Result<Loaded, StateError>) -> bool {
        let is_loaded = self.shared.load(loaded);
        if is_loaded {
            self.host.values_changed();
            self.restart_for_latency();
            self.wake();
        }
        is_loaded
    }

    /// On the main thread. Tells the host what the window has changed.
    pub fn pass_on_changes(&self) {
        if self.notices.edited.swap(false, SeqCst) {
            self.host.request_flush();
        }
        if self.outbox.take_overflowed() {
            self.host.values_changed();
        }
        if self.notices.dirty.swap(false, SeqCst) {
            self.host.mark_dirty();
        }
        panics::catch((), || self.restart_for_latency());
    }

    /// Has the host resume its blocks, if the plugin is active.
    pub fn wake(&self) {
        if self.active.load(SeqCst) {
            self.host.request_process();
        }
    }

    /// On the main thread.
    pub fn stop_timer(&self) {
        #[cfg(windows)]
        self.own_timer.set(None);
        match self.timer.swap(CLAP_INVALID_ID, SeqCst) {
            CLAP_INVALID_ID => {}
            timer => self.host.stop_timer(timer),
        }
    }

    /// Whether the host learns of a new latency by a restart, as CLAP has it.
    pub fn restarts(&self) -> bool {
        !self.shared.quirks.has(Quirk::NeverRestart)
    }

    /// The latency that a restart would bring, unless the host has it or has been asked already.
    fn unrequested_latency(&self) -> Option<u32> {
        let latency = self.shared.settled_latency().filter(|_| self.restarts())?;
        let known = [&self.latency, &self.requested_latency].map(|known| known.load(SeqCst));
        (self.active.load(SeqCst) && !known.contains(&latency)).then_some(latency)
    }

    /// On the main thread. CLAP lets the latency change only during activation.
    pub fn restart_for_latency(&self) {
        if let Some(latency) = self.unrequested_latency() {
            self.requested_latency.store(latency, SeqCst);
            self.host.request_restart();
        }
    }

    /// After a block or a flush, which are on the audio thread while the plugin is active.
    pub fn announce_changes(&self) {
        if !self.active.load(SeqCst) {
            return;
        }
        if self.unrequested_latency().is_some() {
            self.host.request_callback();
        }
        let tail = self.shared.tail();
        if self.tail.swap(tail, SeqCst) != tail {
            self.host.tail_changed();
        }
    }
}
