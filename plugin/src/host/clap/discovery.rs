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
use figure_four_params::preset::{Library, Overwrite, Preset, factory, factory_groups};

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
        let indexer = &*(*provider).provider_data.cast::<clap_preset_discovery_indexer>();
        call!(indexer.declare_filetype(&clap_preset_discovery_filetype {
            name: c"Figure Four preset".as_ptr(),
            description: c"".as_ptr(),
            file_extension: c"preset".as_ptr(),
        }));
        let declare = |flags: u32, name: &CStr, library: Option<Library>| {
            let path = library.map(|it| c_string(it.dir().display()));
            call!(indexer.declare_location(&clap_preset_discovery_location {
                flags,
                name: name.as_ptr(),
                kind: match path {
                    Some(_) => CLAP_PRESET_DISCOVERY_LOCATION_FILE,
                    None => CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN,
                },
                location: path.as_deref().map_or(ptr::null(), CStr::as_ptr),
            }));
        };
        declare(CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT, c"Factory", factory_files());
        // A host can watch only a folder that exists.
        if let Ok(library) = Library::user()
            && fs::create_dir_all(library.dir()).is_ok()
        {
            declare(CLAP_PRESET_DISCOVERY_IS_USER_CONTENT, c"Yours", Some(library));
        }
        true
    })
}

/// Brings the copies of the factory's presets up to date. They are listed inside the plugin only if
/// that fails, because clap-validator 0.4.1 deadlocks on any location that holds two presets.
fn factory_files() -> Option<Library> {
    let library = Library::cache().ok()?;
    for preset in factory() {
        if library.load(&preset.name).ok().as_ref() != Some(preset) {
            library.save(preset, Overwrite::Yes).ok()?;
        }
    }
    Some(library)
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
            factory().iter().all(|preset| describe(receiver, preset, true));
            return true;
        }
        match &read_file(path) {
            Ok(preset) => _ = describe(receiver, preset, false),
            Err(error) => {
                // SAFETY: it is the host's own function, and the text outlives the call.
                unsafe { call!(receiver.on_error(0, c_string(error).as_ptr())) };
                return false;
            }
        }
        true
    })
}

/// Only a preset inside the plugin has a key. Returns whether the host took it.
fn describe(receiver: &Receiver, preset: &Preset, has_key: bool) -> bool {
    let [name, about, id] = [&preset.name, &preset.about, FigureFour::CLAP_ID].map(c_string);
    let key = if has_key { name.as_ptr() } else { ptr::null() };
    let group = factory_groups().iter().find(|it| it.presets().contains(preset));
    // SAFETY: they are the host's own functions, and each text outlives its call.
    unsafe {
        if !call!(receiver.begin_preset(name.as_ptr(), key)) {
            return false;
        }
        call!(
            receiver.add_plugin_id(&clap_universal_plugin_id {
                abi: c"clap".as_ptr(),
                id: id.as_ptr(),
            })
        );
        if !about.is_empty() {
            call!(receiver.set_description(about.as_ptr()));
        }
        if let Some(group) = group {
            call!(receiver.add_creator(VENDOR.as_ptr()));
            call!(receiver.add_feature(c_string(group.name().to_lowercase()).as_ptr()));
        }
    }
    true
}
