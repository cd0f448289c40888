//! The window's edits, on their way to an adapter.

use std::sync::Arc;

use nice_plug::context::gui::GuiContext;
use nice_plug::prelude::{GuiContextInner, ParamPtr, PluginApi, PluginState, nice_error};

use crate::Control;
use crate::params::HostParams;
use crate::state::State;

#[derive(Clone, Copy)]
pub(super) enum Edit {
    /// A gesture starts.
    Begin,
    /// The parameter moves to a position.
    Move(f32),
    End,
}

/// A context for the window that passes its edits to `send`, on the window's thread.
pub(super) fn context(
    params: Arc<HostParams>,
    api: PluginApi,
    send: impl Fn(Control, Edit) + Send + Sync + 'static,
) -> GuiContext {
    GuiContext::new(Arc::new(Context { params, api, send }))
}

struct Context<F> {
    params: Arc<HostParams>,
    api: PluginApi,
    send: F,
}

impl<F: Fn(Control, Edit)> Context<F> {
    fn edit(&self, pointer: ParamPtr, edit: Edit) {
        let is_meant = |&&control: &&Control| self.params.pointer(control) == pointer;
        if let Some(&control) = Control::ALL.iter().find(is_meant) {
            (self.send)(control, edit);
        }
    }
}

impl<F: Fn(Control, Edit) + Send + Sync + 'static> GuiContextInner for Context<F> {
    fn plugin_api(&self) -> PluginApi {
        self.api
    }

    unsafe fn raw_begin_set_parameter(&self, pointer: ParamPtr) {
        self.edit(pointer, Edit::Begin);
    }

    unsafe fn raw_set_parameter_normalized(&self, pointer: ParamPtr, position: f32) {
        self.edit(pointer, Edit::Move(position));
    }

    unsafe fn raw_end_set_parameter(&self, pointer: ParamPtr) {
        self.edit(pointer, Edit::End);
    }

    fn get_state(&self) -> PluginState {
        self.params.save().to_framework()
    }

    fn set_state(&self, state: PluginState) {
        match State::from_framework(&state) {
            Ok(state) => self.params.load(state),
            Err(error) => nice_error!("State refused: {error}"),
        }
    }

    /// The adapters ask for a restart by themselves when the latency changes.
    fn request_restart(&self) {}
}
