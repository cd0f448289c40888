//! CLAP's window extension. The wrapper runs the window; the adapter keeps the plugin awake for it.

use std::ffi::c_char;
use std::sync::atomic::Ordering::SeqCst;

use clap_sys::ext::gui::clap_plugin_gui;
use clap_sys::plugin::clap_plugin;

use super::instance::{Instance, wrapped};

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
        this.host.takes_windows() && wrapped!(this.gui.wrapped.create, plugin, api, floats)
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
        wrapped!(this.gui.wrapped.destroy, plugin);
    }
}
