//! CLAP's extension for loading the presets that `discovery` lists.

use std::ffi::{CStr, CString, c_char};
use std::fmt::Display;
use std::path::Path;

use clap_sys::ext::preset_load::clap_plugin_preset_load;
use clap_sys::factory::preset_discovery::CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN;
use clap_sys::plugin::clap_plugin;
use nice_plug::prelude::nice_error;

use super::instance::Instance;
use crate::panics;
use figure_four_params::preset::{Library, Preset, factory};
use figure_four_params::state::Loaded;

pub(super) static TABLE: clap_plugin_preset_load =
    clap_plugin_preset_load { from_location: Some(load) };

/// # Safety
/// `text` must be null or a C string that outlives the result.
pub(super) unsafe fn optional<'a>(text: *const c_char) -> Option<&'a CStr> {
    // SAFETY: the caller's promise.
    (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })
}

pub(super) fn c_string(text: impl Display) -> CString {
    CString::new(text.to_string().replace('\0', "")).unwrap_or_default()
}

pub(super) fn read_file(path: Option<&CStr>) -> Result<Preset, String> {
    let path = path.ok_or("the host named no file")?.to_string_lossy();
    let path = Path::new(&*path);
    // The system may have emptied the cache since the host listed it.
    match Library::cache().is_ok_and(|cache| path.parent() == Some(cache.dir())) {
        true => from_factory(&path.file_stem().unwrap_or_default().to_string_lossy()),
        false => Preset::read_as_listed(path).map_err(|error| error.to_string()),
    }
}

fn from_factory(name: &str) -> Result<Preset, String> {
    let found = factory().iter().find(|preset| preset.name == name);
    found.cloned().ok_or_else(|| format!("no factory preset is named {name:?}"))
}

unsafe extern "C" fn load(
    plugin: *const clap_plugin,
    kind: u32,
    path: *const c_char,
    key: *const c_char,
) -> bool {
    // SAFETY: the host passes its instance, and texts that are null or valid during the call.
    let (this, path, key) = unsafe { (Instance::of(plugin), optional(path), optional(key)) };
    panics::catch(false, || {
        let preset = match kind {
            CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN => {
                from_factory(&key.unwrap_or_default().to_string_lossy())
            }
            _ => read_file(path),
        };
        let error = preset.as_ref().inspect_err(|error| nice_error!("Preset refused: {error}"));
        let error = error.err().map(c_string);
        let is_loaded = preset.is_ok_and(|preset| this.load(Ok(Loaded::Preset(preset))));
        this.host.report_preset(kind, [path, key], error.as_deref());
        is_loaded
    })
}
