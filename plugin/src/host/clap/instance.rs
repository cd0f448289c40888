//! One CLAP instance: its life, its blocks, its latency and its tail.
//!
//! The host gets a copy of the wrapper's table with some functions replaced. The copy keeps the
//! wrapper's `plugin_data`, so the functions and extensions that are left work on it unchanged.

use std::ffi::{CStr, c_char, c_void};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::{mem, ptr};

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_plugin_gui};
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_param_info, clap_plugin_params};
use clap_sys::ext::state::CLAP_EXT_STATE;
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::*;
use nice_plug::prelude::PluginApi;
use nice_plug::wrapper::clap::Wrapper;

use super::events::{self, Outbox};
use super::host::Host;
use super::{names, params, state, window};
use crate::host::edits::{self, Edit};
use crate::host::events::Action;
use crate::host::link::{Link, UNKNOWN};
use crate::host::seat::Seat;
use crate::host::{FigureFour, Ids, buffers, system};

/// One of the wrapper's tables, and the copy of it that the host gets.
pub(super) struct Tables<T> {
    pub wrapped: T,
    own: T,
}

#[repr(C)]
pub(super) struct Instance {
    /// First, so that the host's pointer to it is a pointer to the instance.
    own: clap_plugin,
    wrapped: clap_plugin,
    pub params: Tables<clap_plugin_params>,
    pub gui: Tables<clap_plugin_gui>,
    pub link: Arc<Link>,
    seat: Arc<Seat>,
    pub host: Arc<Host>,
    pub outbox: Arc<Outbox>,
    pub ids: Ids,
    active: AtomicBool,
    /// Whether a window is on screen, which needs blocks for its meters and its test tone.
    pub shown: AtomicBool,
    /// The latency that the host has. It stands from activation to deactivation.
    latency: AtomicU32,
    /// The latency for which a restart was last requested.
    requested_latency: AtomicU32,
    /// The tail at the last activation, block or flush.
    tail: AtomicU32,
}

/// Calls a function of one of the wrapper's tables, all of which it fills.
macro_rules! wrapped {
    ($function:expr, $($argument:expr),*) => {
        $function.map(|function| function($($argument),*)).unwrap_or_default()
    };
}
pub(super) use wrapped;

/// # Safety
/// `raw_host` must outlive the instance.
pub(super) unsafe fn create(raw_host: *const clap_host) -> *const clap_plugin {
    // SAFETY: the caller's promise. The window, which shares the host, goes with the instance.
    let (host, outbox) = (
        Arc::new(unsafe { Host::new(raw_host) }),
        Arc::new(Outbox::new()),
    );
    let (mut plugin, mut opener) = FigureFour::parts();
    let (link, seat) = (plugin.link.clone(), plugin.seat.clone());
    opener.report_to(edits::context(link.params.clone(), PluginApi::Clap, {
        let (link, host, outbox) = (link.clone(), host.clone(), outbox.clone());
        move |control, edit| {
            if let Edit::Move(position) = edit {
                link.apply(Action::Move(control, position));
            }
            if !outbox.post(control, edit) || !control.is_automatable() {
                host.request_callback();
            }
            host.request_flush();
        }
    }));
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
            reset: Some(reset),
            process: Some(process),
            get_extension: Some(extension),
            on_main_thread: Some(on_main_thread),
            ..wrapped
        },
        wrapped,
        params,
        gui,
        link,
        seat,
        host,
        outbox,
        ids,
        active: AtomicBool::new(false),
        shown: AtomicBool::new(false),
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
    Tables {
        wrapped,
        own: adapt(wrapped),
    }
}

impl Instance {
    /// # Safety
    /// `plugin` must be a result of [`create`] that has not been destroyed. CLAP promises that of the
    /// first argument of every function in a plugin's tables.
    pub unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: the caller's promise.
        unsafe { &*plugin.cast() }
    }

    /// Has the host resume its blocks, if the plugin is active.
    pub fn wake(&self) {
        if self.active.load(SeqCst) {
            self.host.request_process();
        }
    }

    /// The latency that a restart would bring, unless the host has it or has been asked already.
    fn unrequested_latency(&self) -> Option<u32> {
        let latency = self.link.latency();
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
        let tail = self.link.tail();
        if self.tail.swap(tail, SeqCst) != tail {
            self.host.tail_changed();
        }
    }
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
    unsafe {
        wrapped!(Instance::of(plugin).wrapped.destroy, plugin);
        drop(Box::from_raw(plugin.cast::<Instance>().cast_mut()));
    }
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
    if !unsafe {
        wrapped!(
            this.wrapped.activate,
            plugin,
            rate_hz,
            min_frames,
            max_frames
        )
    } {
        return false;
    }
    let latency = this.link.latency();
    this.tail.store(this.link.tail(), SeqCst);
    this.requested_latency.store(UNKNOWN, SeqCst);
    if ![latency, UNKNOWN].contains(&this.latency.swap(latency, SeqCst)) {
        this.host.latency_changed();
    }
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

unsafe extern "C" fn reset(plugin: *const clap_plugin) {
    // SAFETY: the host passes its instance.
    unsafe { Instance::of(plugin) }.seat.reset();
}

/// The channels of the first of `count` ports.
///
/// # Safety
/// `ports` must be null, or valid for as long as the result is used.
unsafe fn main_bus<'a>(ports: *const clap_audio_buffer, count: u32) -> &'a [*mut f32] {
    if count == 0 || ports.is_null() {
        return &[];
    }
    // SAFETY: the caller's promise.
    unsafe { buffers::bus((*ports).data32, (*ports).channel_count as usize) }
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: the host passes its instance, and a block that is null or valid during the call.
    let (this, Some(block)) = (unsafe { (Instance::of(plugin), block.as_ref()) }) else {
        return CLAP_PROCESS_ERROR;
    };
    // SAFETY: the block's lists, buffers and transport are null or valid during the call.
    unsafe {
        this.outbox.deliver(block.out_events, &this.ids);
        let mut audio = buffers::in_place(
            main_bus(block.audio_inputs, block.audio_inputs_count),
            main_bus(block.audio_outputs, block.audio_outputs_count),
            block.frames_count as usize,
        );
        let transport = block.transport.as_ref().map(events::transport);
        let events = events::read(block.in_events, &this.ids);
        this.seat
            .play(&mut audio, transport.unwrap_or_default(), events);
        // Faults sound on silence, so a mask that the host has left must not stand for the output.
        if block.audio_outputs_count > 0 && !block.audio_outputs.is_null() {
            (*block.audio_outputs).constant_mask = 0;
        }
    }
    if this.link.take_stale() {
        this.announce_changes();
    }
    match this.link.is_at_rest() && !this.shown.load(SeqCst) {
        true => CLAP_PROCESS_SLEEP,
        false => CLAP_PROCESS_CONTINUE,
    }
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the host passes its instance.
    let this = unsafe { Instance::of(plugin) };
    // SAFETY: the host's own call, passed on.
    unsafe { wrapped!(this.wrapped.on_main_thread, plugin) };
    if this.outbox.take_overflowed() {
        this.host.values_changed();
    }
    this.restart_for_latency();
}

unsafe extern "C" fn extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };
    static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };

    // SAFETY: the host passes its instance and a C string.
    unsafe {
        let this = Instance::of(plugin);
        if names(id, CLAP_EXT_GUI) && !system::can_open_window() {
            return ptr::null();
        }
        let own: [(&CStr, *const c_void); 5] = [
            (CLAP_EXT_PARAMS, (&raw const this.params.own).cast()),
            (CLAP_EXT_GUI, (&raw const this.gui.own).cast()),
            (CLAP_EXT_STATE, (&raw const state::TABLE).cast()),
            (CLAP_EXT_LATENCY, (&raw const LATENCY).cast()),
            (CLAP_EXT_TAIL, (&raw const TAIL).cast()),
        ];
        match own.into_iter().find(|(name, _)| names(id, name)) {
            Some((_, table)) => table,
            None => wrapped!(this.wrapped.get_extension, plugin, id),
        }
    }
}

unsafe extern "C" fn latency(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes its instance.
    let this = unsafe { Instance::of(plugin) };
    if !this.active.load(SeqCst) {
        this.latency.store(this.link.latency(), SeqCst);
    }
    this.latency.load(SeqCst)
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the host passes its instance.
    unsafe { Instance::of(plugin) }.link.tail()
}
