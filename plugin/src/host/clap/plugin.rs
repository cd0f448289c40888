//! The table of functions that a CLAP host gets for an instance: its life and its extensions.
//!
//! It is a copy of the wrapper's table with some functions replaced. The copy keeps the wrapper's
//! `plugin_data`, so the functions and extensions that are left work on it unchanged.

use std::ffi::{CStr, c_char, c_void};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::{mem, ptr};

use clap_sys::ext::gui::CLAP_EXT_GUI;
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_param_info};
use clap_sys::ext::preset_load::{CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT};
use clap_sys::ext::render::{
    CLAP_EXT_RENDER, CLAP_RENDER_OFFLINE, clap_plugin_render, clap_plugin_render_mode,
};
use clap_sys::ext::state::CLAP_EXT_STATE;
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::ext::timer_support::{CLAP_EXT_TIMER_SUPPORT, clap_plugin_timer_support};
use clap_sys::host::clap_host;
use clap_sys::id::{CLAP_INVALID_ID, clap_id};
use clap_sys::plugin::clap_plugin;
use nice_plug::wrapper::clap::Wrapper;

use super::events::Outbox;
use super::host::Host;
use super::instance::{Instance, Tables, wrapped};
use super::{params, presets, process, state, window};
use crate::host::shared::UNKNOWN;
use crate::host::{FigureFour, Ids, system};
use crate::panics;
use figure_four_player::Action;
use figure_four_player::Edit;

/// # Safety
/// `raw_host` must outlive the instance.
pub(super) unsafe fn create(raw_host: *const clap_host) -> *const clap_plugin {
    // SAFETY: the caller's promise. The window, which shares the host, goes with the instance.
    let (host, outbox) = (Arc::new(unsafe { Host::new(raw_host) }), Arc::new(Outbox::new()));
    let (mut plugin, mut opener) = FigureFour::parts();
    let (shared, player) = (plugin.shared.clone(), plugin.player.clone());
    shared.quirks.recognise(host.name().unwrap_or_default());
    let notices = Arc::new(window::Notices::default());
    opener.report_to({
        let (shared, host, outbox) = (shared.clone(), host.clone(), outbox.clone());
        let notices = notices.clone();
        move |control, edit| {
            match edit {
                Edit::Begin => shared.note_begin(control),
                Edit::Move(position) => shared.apply(Action::Move(control, position)),
                Edit::End => shared.note_end(control),
            }
            let is_posted = outbox.post(control, edit);
            if window::IS_POLLED {
                return notices.edited.store(true, SeqCst);
            }
            if !is_posted || !control.is_automatable() {
                host.request_callback();
            }
            host.request_flush();
        }
    });
    opener.notify({
        let (notices, host) = (notices.clone(), host.clone());
        move |notice| {
            notices.post(notice);
            if !window::IS_POLLED {
                host.request_callback();
            }
        }
    });
    plugin.offer_window(opener);

    // SAFETY: the caller's promise.
    let wrapper = plugin.hand_to(|| unsafe { Wrapper::<FigureFour>::new(raw_host) });
    let wrapped = *wrapper.clap_plugin.borrow();
    // The wrapper's `destroy` takes this count back through `plugin_data`.
    mem::forget(wrapper);
    // SAFETY: the wrapper is alive, has both extensions, and fills in the info that it is given.
    let (params, gui, ids) = unsafe {
        let params = tables(&wrapped, CLAP_EXT_PARAMS, params::adapt);
        let ids = Ids(std::array::from_fn(|index| {
            let mut info: clap_param_info = mem::zeroed();
            wrapped!(params.wrapped.get_info, &wrapped, index as u32, &mut info);
            info.id
        }));
        (params, tables(&wrapped, CLAP_EXT_GUI, window::adapt), ids)
    };
    let instance = Instance {
        own: clap_plugin {
            init: Some(init),
            destroy: Some(destroy),
            activate: Some(activate),
            deactivate: Some(deactivate),
            start_processing: Some(start_processing),
            stop_processing: Some(stop_processing),
            reset: Some(process::reset),
            process: Some(process::process),
            get_extension: Some(extension),
            on_main_thread: Some(on_main_thread),
            ..wrapped
        },
        wrapped,
        params,
        gui,
        shared,
        player,
        host,
        outbox,
        notices,
        ids,
        active: AtomicBool::new(false),
        shown: AtomicBool::new(false),
        timer: AtomicU32::new(CLAP_INVALID_ID),
        #[cfg(windows)]
        own_timer: Default::default(),
        latency: AtomicU32::new(UNKNOWN),
        requested_latency: AtomicU32::new(UNKNOWN),
        tail: AtomicU32::new(UNKNOWN),
    };
    Box::into_raw(Box::new(instance)).cast()
}

/// # Safety
/// `plugin` must be a live wrapper that answers `id` with a `T`.
unsafe fn tables<T: Copy>(plugin: &clap_plugin, id: &CStr, adapt: fn(T) -> T) -> Tables<T> {
    // SAFETY: the caller's promise.
    let wrapped = unsafe { *wrapped!(plugin.get_extension, plugin, id.as_ptr()).cast::<T>() };
    Tables { wrapped, own: adapt(wrapped) }
}

/// # Safety
/// `text` must be null or end in a zero.
pub(super) unsafe fn is_id(text: *const c_char, name: &CStr) -> bool {
    // SAFETY: the caller's promise.
    !text.is_null() && unsafe { CStr::from_ptr(text) } == name
}

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes its instance.
    unsafe {
        let this = Instance::of(plugin);
        this.host.find_extensions();
        wrapped!(this.wrapped.init, plugin)
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: the host passes its instance, for the last time.
    panics::catch((), || unsafe {
        Instance::of(plugin).stop_timer();
        wrapped!(Instance::of(plugin).wrapped.destroy, plugin);
        drop(Box::from_raw(plugin.cast::<Instance>().cast_mut()));
    });
}

unsafe extern "C" fn activate(
    plugin: *const clap_plugin,
    rate_hz: f64,
    min_frames: u32,
    max_frames: u32,
) -> bool {
    // SAFETY: the host passes its instance.
    let this = unsafe { Instance::of(plugin) };
    // SAFETY: the host's own call, passed on.
    if !unsafe { wrapped!(this.wrapped.activate, plugin, rate_hz, min_frames, max_frames) } {
        return false;
    }
    panics::catch((), || {
        let latency = this.shared.latency();
        this.tail.store(this.shared.tail(), SeqCst);
        this.requested_latency.store(UNKNOWN, SeqCst);
        let known = this.latency.swap(latency, SeqCst);
        if ![latency, UNKNOWN].contains(&known) && this.restarts() {
            this.host.latency_changed();
        }
    });
    this.active.store(true, SeqCst);
    true
}

unsafe extern "C" fn deactivate(plugin: *const clap_plugin) {
    // SAFETY: the host passes its instance.
    unsafe {
        let this = Instance::of(plugin);
        this.active.store(false, SeqCst);
        wrapped!(this.wrapped.deactivate, plugin);
    }
}

/// Hosts call this to wake the plugin too. The wrapper's would reset it, and clear Fig. 2's offset.
extern "C" fn start_processing(_: *const clap_plugin) -> bool {
    true
}

extern "C" fn stop_processing(_: *const clap_plugin) {}

pub(super) unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the host passes its instance.
    let this = unsafe { Instance::of(plugin) };
    // SAFETY: the host's own call, passed on.
    unsafe { wrapped!(this.wrapped.on_main_thread, plugin) };
    this.pass_on_changes();
    // Last, and outside the wrapper, since the host may answer by destroying the window.
    if this.notices.closed.swap(false, SeqCst) {
        this.host.window_closed();
    }
}

unsafe extern "C" fn on_timer(plugin: *const clap_plugin, _: clap_id) {
    // SAFETY: the host passes its instance, on the main thread.
    unsafe { on_main_thread(plugin) };
}

extern "C" fn needs_real_time(_: *const clap_plugin) -> bool {
    false
}

/// The wrapper's would ask for a restart, which the engine does not need.
unsafe extern "C" fn set_render_mode(
    plugin: *const clap_plugin,
    mode: clap_plugin_render_mode,
) -> bool {
    // SAFETY: the host passes its instance.
    let this = unsafe { Instance::of(plugin) };
    this.shared.offline.store(mode == CLAP_RENDER_OFFLINE, SeqCst);
    true
}

unsafe extern "C" fn extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };
    static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };
    static RENDER: clap_plugin_render = clap_plugin_render {
        has_hard_realtime_requirement: Some(needs_real_time),
        set: Some(set_render_mode),
    };
    static TIMER: clap_plugin_timer_support =
        clap_plugin_timer_support { on_timer: Some(on_timer) };

    // SAFETY: the host passes its instance and a C string.
    unsafe {
        let this = Instance::of(plugin);
        if is_id(id, CLAP_EXT_GUI) && !system::can_open_window() {
            return ptr::null();
        }
        let own: [(&CStr, *const c_void); 9] = [
            (CLAP_EXT_PRESET_LOAD, (&raw const presets::TABLE).cast()),
            (CLAP_EXT_PRESET_LOAD_COMPAT, (&raw const presets::TABLE).cast()),
            (CLAP_EXT_PARAMS, (&raw const this.params.own).cast()),
            (CLAP_EXT_GUI, (&raw const this.gui.own).cast()),
            (CLAP_EXT_STATE, (&raw const state::TABLE).cast()),
            (CLAP_EXT_LATENCY, (&raw const LATENCY).cast()),
            (CLAP_EXT_TAIL, (&raw const TAIL).cast()),
            (CLAP_EXT_RENDER, (&raw const RENDER).cast()),
            (CLAP_EXT_TIMER_SUPPORT, (&raw const TIMER).cast()),
        ];
        match own.into_iter().find(|(name, _)| is_id(id, name)) {
            Some((_, table)) => table,
            None => wrapped!(this.wrapped.get_extension, plugin, id),
        }
    }
}

unsafe extern "C" fn latency(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes its instance.
    let this = unsafe { Instance::of(plugin) };
    if !this.active.load(SeqCst) || !this.restarts() {
        this.latency.store(panics::catch(0, || this.shared.latency()), SeqCst);
    }
    this.latency.load(SeqCst)
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes its instance.
    let this = unsafe { Instance::of(plugin) };
    panics::catch(0, || this.shared.tail())
}
