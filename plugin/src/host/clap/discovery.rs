//! CLAP's preset discovery, by which a host fills its own browser with no instance of the plugin.

use std::ffi::{CStr, c_char, c_void};
use std::{fs, ptr};

use clap_sys::factory::preset_discovery::*;
use clap_sys::universal_plugin_id::clap_universal_plugin_id;
use clap_sys::version::CLAP_VERSION;
use nice_plug::prelude::ClapPlugin;

use super::plugin::is_id;
use super::presets::{c_string, optional, read_file};
use crate::host::FigureFour;
use crate::panics;
use crate::preset::{Library, Preset, factory_groups};

type Provider = clap_preset_discovery_provider;
type Receiver = clap_preset_discovery_metadata_receiver;

const ID: &CStr = c"audio.figure-four.presets";
const VENDOR: &CStr = c"Figure Four";

pub(super) static FACTORY: clap_preset_discovery_factory = clap_preset_discovery_factory {
    count: Some(count),
    get_descriptor: Some(descriptor),
    create: Some(create),
};

static DESCRIPTOR: clap_preset_discovery_provider_descriptor =
    clap_preset_discovery_provider_descriptor {
        clap_version: CLAP_VERSION,
        id: ID.as_ptr(),
        name: c"Figure Four's presets".as_ptr(),
        vendor: VENDOR.as_ptr(),
    };

/// Calls a function of one of the host's tables, if the host has filled it in.
macro_rules! call {
    ($table:ident.$function:ident($($argument:expr),*)) => {
        $table.$function.map(|function| function($table, $($argument),*)).unwrap_or_default()
    };
}

extern "C" fn count(_: *const clap_preset_discovery_factory) -> u32 {
    1
}

extern "C" fn descriptor(
    _: *const clap_preset_discovery_factory,
    index: u32,
) -> *const clap_preset_discovery_provider_descriptor {
    if index == 0 { &DESCRIPTOR } else { ptr::null() }
}

unsafe extern "C" fn create(
    _: *const clap_preset_discovery_factory,
    indexer: *const clap_preset_discovery_indexer,
    id: *const c_char,
) -> *const Provider {
    // SAFETY: the host passes a C string.
    if indexer.is_null() || !unsafe { is_id(id, ID) } {
        return ptr::null();
    }
    Box::into_raw(Box::new(Provider {
        desc: &DESCRIPTOR,
        provider_data: indexer.cast_mut().cast(),
        init: Some(init),
        destroy: Some(destroy),
        get_metadata: Some(metadata),
        get_extension: Some(extension),
    }))
}

unsafe extern "C" fn destroy(provider: *const Provider) {
    // SAFETY: the host passes a result of `create`, for the last time.
    drop(unsafe { Box::from_raw(provider.cast_mut()) });
}

extern "C" fn extension(_: *const Provider, _: *const c_char) -> *const c_void {
    ptr::null()
}

unsafe extern "C" fn init(provider: *const Provider) -> bool {
    // SAFETY: the host passes its provider, which its indexer outlives. Each text outlives its call.
    panics::catch(false, || unsafe {
        let indexer = &*(*provider)
            .provider_data
            .cast::<clap_preset_discovery_indexer>();
        call!(indexer.declare_filetype(&clap_preset_discovery_filetype {
            name: c"Figure Four preset".as_ptr(),
            description: c"".as_ptr(),
            file_extension: c"preset".as_ptr(),
        }));
        call!(indexer.declare_location(&clap_preset_discovery_location {
            flags: CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT,
            name: c"Factory".as_ptr(),
            kind: CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN,
            location: ptr::null(),
        }));
        // A host can watch only a folder that exists.
        let library = Library::user()
            .ok()
            .filter(|it| fs::create_dir_all(it.dir()).is_ok());
        if let Some(path) = library.and_then(|it| it.dir().to_str().map(c_string)) {
            call!(indexer.declare_location(&clap_preset_discovery_location {
                flags: CLAP_PRESET_DISCOVERY_IS_USER_CONTENT,
                name: c"Yours".as_ptr(),
                kind: CLAP_PRESET_DISCOVERY_LOCATION_FILE,
                location: path.as_ptr(),
            }));
        }
        true
    })
}

unsafe extern "C" fn metadata(
    _: *const Provider,
    kind: u32,
    path: *const c_char,
    receiver: *const Receiver,
) -> bool {
    // SAFETY: the host passes a path and a receiver that are null or valid during the call.
    let (path, Some(receiver)) = (unsafe { (optional(path), receiver.as_ref()) }) else {
        return false;
    };
    panics::catch(false, || {
        if kind == CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN {
            // It ends early if the host wants no more.
            factory_groups().iter().all(|group| {
                (group.presets().iter())
                    .all(|preset| describe(receiver, preset, Some(group.name())))
            });
            return true;
        }
        match &read_file(path) {
            Ok(preset) => _ = describe(receiver, preset, None),
            Err(error) => {
                // SAFETY: it is the host's own function, and the text outlives the call.
                unsafe { call!(receiver.on_error(0, c_string(error).as_ptr())) };
                return false;
            }
        }
        true
    })
}

/// Only a factory preset has a group. Returns whether the host took it.
fn describe(receiver: &Receiver, preset: &Preset, group: Option<&str>) -> bool {
    let [name, about, id] = [&preset.name, &preset.about, FigureFour::CLAP_ID].map(c_string);
    let key = group.map_or(ptr::null(), |_| name.as_ptr());
    // SAFETY: they are the host's own functions, and each text outlives its call.
    unsafe {
        if !call!(receiver.begin_preset(name.as_ptr(), key)) {
            return false;
        }
        call!(receiver.add_plugin_id(&clap_universal_plugin_id {
            abi: c"clap".as_ptr(),
            id: id.as_ptr(),
        }));
        if !about.is_empty() {
            call!(receiver.set_description(about.as_ptr()));
        }
        if let Some(group) = group {
            call!(receiver.add_creator(VENDOR.as_ptr()));
            call!(receiver.add_feature(c_string(group.to_lowercase()).as_ptr()));
        }
    }
    true
}
