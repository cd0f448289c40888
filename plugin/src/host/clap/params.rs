//! CLAP's parameter extension. The wrapper keeps the names and texts.

use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::params::*;
use clap_sys::plugin::clap_plugin;

use super::events;
use super::instance::{Instance, wrapped};
use crate::host::is_list;
use crate::panics;
use figure_four_params::Control;

pub(super) fn adapt(wrapped: clap_plugin_params) -> clap_plugin_params {
    clap_plugin_params {
        get_info: Some(info),
        get_value: Some(value),
        flush: Some(flush),
        ..wrapped
    }
}

unsafe extern "C" fn info(
    plugin: *const clap_plugin,
    index: u32,
    info: *mut clap_param_info,
) -> bool {
    let Some(&control) = Control::ALL.get(index as usize) else {
        return false;
    };
    // SAFETY: the host passes its instance. The wrapper succeeds only if it has filled in `info`.
    let info = unsafe {
        let this = Instance::of(plugin);
        if !wrapped!(this.params.wrapped.get_info, plugin, index, info) {
            return false;
        }
        &mut *info
    };
    let default = control.scale().position(control.default_value());
    info.default_value = events::to_value(control, default);
    if is_list(control) {
        info.flags |= CLAP_PARAM_IS_ENUM;
    }
    if !control.is_automatable() {
        info.flags &= !(CLAP_PARAM_IS_AUTOMATABLE | CLAP_PARAM_IS_MODULATABLE);
    }
    true
}

unsafe extern "C" fn value(plugin: *const clap_plugin, id: u32, value: *mut f64) -> bool {
    // SAFETY: the host passes its instance.
    let this = unsafe { Instance::of(plugin) };
    let Some(control) = this.ids.control(id).filter(|_| !value.is_null()) else {
        return false;
    };
    // SAFETY: the host passes room for a value.
    unsafe { value.write(events::to_value(control, this.shared.params.position(control))) };
    true
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    input: *const clap_input_events,
    output: *const clap_output_events,
) {
    // SAFETY: the host passes its instance.
    let this = unsafe { Instance::of(plugin) };
    // SAFETY: the host's lists are valid during the call.
    panics::catch((), || unsafe {
        this.outbox.deliver(output, &this.ids);
        events::read(input, &this.ids).for_each(|event| this.shared.apply(event.action));
        this.announce_changes();
    });
    // A change can make a sleeping plugin sound on silence.
    if this.shared.params.has_changes() {
        this.wake();
    }
}
