//! The CLAP entry point, and the adapter in front of the framework's table of functions.

mod discovery;
mod events;
mod host;
mod instance;
mod params;
mod plugin;
mod presets;
mod process;
mod state;
mod window;

use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::LazyLock;

use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::factory::preset_discovery::{
    CLAP_PRESET_DISCOVERY_FACTORY_ID, CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT,
};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::version::CLAP_VERSION;
use nice_plug::wrapper::clap::PluginDescriptor;
use nice_plug::wrapper::setup_logger;

use super::FigureFour;
use crate::panics;
use plugin::is_id;

/// The CLAP plugin's entry point.
#[unsafe(no_mangle)]
#[used]
pub static clap_entry: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(init),
    deinit: Some(deinit),
    get_factory: Some(factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(count),
    get_plugin_descriptor: Some(descriptor),
    create_plugin: Some(create),
};

static DESCRIPTOR: LazyLock<PluginDescriptor> =
    LazyLock::new(PluginDescriptor::for_plugin::<FigureFour>);

extern "C" fn init(_path: *const c_char) -> bool {
    super::system::stay_loaded();
    panics::catch((), setup_logger::<FigureFour>);
    true
}

extern "C" fn deinit() {}

unsafe extern "C" fn factory(id: *const c_char) -> *const c_void {
    let all: [(&CStr, *const c_void); 3] = [
        (CLAP_PLUGIN_FACTORY_ID, (&raw const FACTORY).cast()),
        (CLAP_PRESET_DISCOVERY_FACTORY_ID, (&raw const discovery::FACTORY).cast()),
        (CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT, (&raw const discovery::FACTORY).cast()),
    ];
    // SAFETY: the host passes a C string.
    let found = all.into_iter().find(|(name, _)| unsafe { is_id(id, name) });
    found.map_or(ptr::null(), |(_, factory)| factory)
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn descriptor(
    _: *const clap_plugin_factory,
    index: u32,
) -> *const clap_plugin_descriptor {
    match index {
        0 => DESCRIPTOR.clap_plugin_descriptor(),
        _ => ptr::null(),
    }
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: the host passes a C string, and a `clap_host` that outlives the instance.
    unsafe {
        if host.is_null() || !is_id(id, DESCRIPTOR.clap_id()) {
            return ptr::null();
        }
        panics::catch(ptr::null(), || plugin::create(host))
    }
}
