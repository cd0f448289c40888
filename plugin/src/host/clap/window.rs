//! CLAP's window extension. The wrapper runs the window. The adapter keeps the plugin awake for it,
//! and gives it turns on the main thread.

use std::ffi::c_char;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use clap_sys::ext::gui::clap_plugin_gui;
use clap_sys::plugin::clap_plugin;

use super::instance::{Instance, wrapped};
use crate::window::Notice;

/// The window asks for a callback when it needs the main thread, as for a new size. Some hosts never
/// answer, so a timer calls too.
const TIMER_MILLISECONDS: u32 = 20;

/// On Windows the timer alone collects what the window has for the host. A host that handles messages
/// during a call from a repaint would start a second one, which panics.
pub(super) const IS_POLLED: bool = cfg!(windows);

/// What the window has for the host, until the next turn on the main thread.
#[derive(Default)]
pub(super) struct Notices {
    /// Whether edits wait for a flush that has yet to be requested.
    pub edited: AtomicBool,
    pub dirty: AtomicBool,
    pub closed: AtomicBool,
}

impl Notices {
    pub fn post(&self, notice: Notice) {
        match notice {
            Notice::Dirty => self.dirty.store(true, SeqCst),
            Notice::Closed => self.closed.store(true, SeqCst),
        }
    }
}

pub(super) fn adapt(wrapped: clap_plugin_gui) -> clap_plugin_gui {
    clap_plugin_gui {
        create: Some(create),
        destroy: Some(destroy),
        show: Some(show),
        hide: Some(hide),
        ..wrapped
    }
}

/// The wrapper would abort a host that lacks its own side of the extension.
unsafe extern "C" fn create(plugin: *const clap_plugin, api: *const c_char, floats: bool) -> bool {
    // SAFETY: the host passes its instance, and its call is passed on.
    unsafe {
        let this = Instance::of(plugin);
        if !this.host.takes_windows() || !wrapped!(this.gui.wrapped.create, plugin, api, floats) {
            return false;
        }
        this.stop_timer();
        if let Some(timer) = this.host.start_timer(TIMER_MILLISECONDS) {
            this.timer.store(timer, SeqCst);
            return true;
        }
        #[cfg(windows)]
        this.own_timer.set(crate::host::timer::Timer::start(TIMER_MILLISECONDS, move || {
            super::plugin::on_main_thread(plugin);
        }));
        true
    }
}

unsafe extern "C" fn show(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes its instance, and its call is passed on.
    unsafe {
        let this = Instance::of(plugin);
        let shown = wrapped!(this.gui.wrapped.show, plugin);
        this.shown.store(shown, SeqCst);
        this.wake();
        shown
    }
}

unsafe extern "C" fn hide(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes its instance, and its call is passed on.
    unsafe {
        let this = Instance::of(plugin);
        this.shown.store(false, SeqCst);
        wrapped!(this.gui.wrapped.hide, plugin)
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: the host passes its instance, and its call is passed on.
    unsafe {
        let this = Instance::of(plugin);
        this.shown.store(false, SeqCst);
        this.stop_timer();
        wrapped!(this.gui.wrapped.destroy, plugin);
        this.notices.closed.store(false, SeqCst);
        // Without the timer, this may be the last turn on the main thread.
        this.pass_on_changes();
    }
}
