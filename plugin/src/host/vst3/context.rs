//! The framework opens no window without a context, though ours sends its edits another way.

use nice_plug::prelude::{GuiContextInner, ParamPtr, PluginApi, PluginState};

pub(super) struct NoContext;

impl GuiContextInner for NoContext {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Vst3
    }

    fn get_state(&self) -> PluginState {
        PluginState {
            version: String::new(),
            params: Default::default(),
            fields: Default::default(),
        }
    }

    fn set_state(&self, _: PluginState) {}
    fn request_restart(&self) {}
    unsafe fn raw_begin_set_parameter(&self, _: ParamPtr) {}
    unsafe fn raw_set_parameter_normalized(&self, _: ParamPtr, _: f32) {}
    unsafe fn raw_end_set_parameter(&self, _: ParamPtr) {}
}
