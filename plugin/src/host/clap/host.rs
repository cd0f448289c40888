//! What the adapter asks of a CLAP host. Each method names the thread that may call it.

use std::ffi::CStr;
use std::ptr;
use std::sync::OnceLock;

use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_host_latency};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES, clap_host_params};
use clap_sys::ext::preset_load::{
    CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT, clap_host_preset_load,
};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail};
use clap_sys::ext::timer_support::{CLAP_EXT_TIMER_SUPPORT, clap_host_timer_support};
use clap_sys::host::clap_host;
use clap_sys::id::clap_id;

type Request = Option<unsafe extern "C" fn(*const clap_host)>;

struct Extensions {
    gui: Option<clap_host_gui>,
    latency: Option<clap_host_latency>,
    params: Option<clap_host_params>,
    presets: Option<clap_host_preset_load>,
    state: Option<clap_host_state>,
    tail: Option<clap_host_tail>,
    timers: Option<clap_host_timer_support>,
}

pub(super) struct Host {
    raw: &'static clap_host,
    extensions: OnceLock<Extensions>,
}

impl Host {
    /// # Safety
    /// `raw` must outlive the result.
    pub unsafe fn new(raw: *const clap_host) -> Self {
        Self {
            // SAFETY: the caller's promise. The reference never leaves this type.
            raw: unsafe { &*raw },
            extensions: OnceLock::new(),
        }
    }

    /// On the main thread, and not before the plugin's `init`.
    pub fn find_extensions(&self) {
        // SAFETY: each ID goes with its type.
        self.extensions.get_or_init(|| unsafe {
            Extensions {
                gui: self.extension(CLAP_EXT_GUI),
                latency: self.extension(CLAP_EXT_LATENCY),
                params: self.extension(CLAP_EXT_PARAMS),
                presets: (self.extension(CLAP_EXT_PRESET_LOAD))
                    .or(self.extension(CLAP_EXT_PRESET_LOAD_COMPAT)),
                state: self.extension(CLAP_EXT_STATE),
                tail: self.extension(CLAP_EXT_TAIL),
                timers: self.extension(CLAP_EXT_TIMER_SUPPORT),
            }
        });
    }

    /// # Safety
    /// `T` must be the table that `id` names.
    unsafe fn extension<T: Copy>(&self, id: &CStr) -> Option<T> {
        // SAFETY: the host answers with null or with that table.
        unsafe {
            let table = self.raw.get_extension?(self.raw, id.as_ptr());
            table.cast::<T>().as_ref().copied()
        }
    }

    fn call(&self, request: Request) {
        if let Some(request) = request {
            // SAFETY: it is the host's own function, and the host is alive.
            unsafe { request(self.raw) };
        }
    }

    fn call_extension(&self, request: impl FnOnce(&Extensions) -> Request) {
        self.call(self.extensions.get().and_then(request));
    }

    pub fn name(&self) -> Option<&str> {
        // SAFETY: a name is a C string that lives as long as the host.
        let name = (!self.raw.name.is_null()).then(|| unsafe { CStr::from_ptr(self.raw.name) });
        name?.to_str().ok()
    }

    /// On the main thread. `None` if the host has no timers.
    pub fn start_timer(&self, milliseconds: u32) -> Option<clap_id> {
        let (register, mut timer) = (self.extensions.get()?.timers?.register_timer?, 0);
        // SAFETY: it is the host's own function, and the host is alive.
        unsafe { register(self.raw, milliseconds, &mut timer) }.then_some(timer)
    }

    /// On the main thread.
    pub fn stop_timer(&self, timer: clap_id) {
        if let Some(unregister) = self.extensions.get().and_then(|all| all.timers?.unregister_timer)
        {
            // SAFETY: it is the host's own function, and the host is alive.
            unsafe { unregister(self.raw, timer) };
        }
    }

    pub fn takes_windows(&self) -> bool {
        self.extensions.get().is_some_and(|all| all.gui.is_some())
    }

    /// On the main thread. The host may destroy the window before this returns.
    pub fn window_closed(&self) {
        if let Some(closed) = self.extensions.get().and_then(|all| all.gui?.closed) {
            // SAFETY: it is the host's own function, and the host is alive.
            unsafe { closed(self.raw, true) };
        }
    }

    /// On the main thread.
    pub fn mark_dirty(&self) {
        self.call_extension(|all| all.state?.mark_dirty);
    }

    /// On any thread.
    pub fn request_restart(&self) {
        self.call(self.raw.request_restart);
    }

    /// On any thread.
    pub fn request_process(&self) {
        self.call(self.raw.request_process);
    }

    /// On any thread.
    pub fn request_callback(&self) {
        self.call(self.raw.request_callback);
    }

    /// On any thread but the audio thread.
    pub fn request_flush(&self) {
        self.call_extension(|all| all.params?.request_flush);
    }

    /// On the main thread, during activation.
    pub fn latency_changed(&self) {
        self.call_extension(|all| all.latency?.changed);
    }

    /// On the audio thread.
    pub fn tail_changed(&self) {
        self.call_extension(|all| all.tail?.changed);
    }

    /// On the main thread. Tells the host that the preset at a place is loaded, or why it is not.
    pub fn report_preset(&self, kind: u32, [path, key]: [Option<&CStr>; 2], error: Option<&CStr>) {
        let Some(table) = self.extensions.get().and_then(|all| all.presets) else {
            return;
        };
        let [path, key] = [path, key].map(|text| text.map_or(ptr::null(), CStr::as_ptr));
        // SAFETY: they are the host's own functions, and the host is alive.
        unsafe {
            match (error, table.on_error, table.loaded) {
                (Some(error), Some(call), _) => call(self.raw, kind, path, key, 0, error.as_ptr()),
                (None, _, Some(call)) => call(self.raw, kind, path, key),
                _ => {}
            }
        }
    }

    /// On the main thread.
    pub fn values_changed(&self) {
        if let Some(rescan) = self.extensions.get().and_then(|all| all.params?.rescan) {
            // SAFETY: it is the host's own function, and the host is alive.
            unsafe { rescan(self.raw, CLAP_PARAM_RESCAN_VALUES) };
        }
    }
}
