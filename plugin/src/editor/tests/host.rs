//! The least that the plugin and its editor need of a host.

use std::sync::Mutex;

use nice_plug::context::process::SendEventError;
use nice_plug::prelude::{
    ActivateContext, GuiContextInner, ParamPtr, PluginApi, PluginNoteEvent, PluginState,
    ProcessContext, Transport,
};

use crate::editor::lasting::lock;
use crate::{Control, FigureFour};

/// What the editor has told the host.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Told {
    Begin(Control),
    Set(Control, f32),
    End(Control),
}

/// Like the most awkward VST3 hosts, it passes on only the last value of each block.
pub struct Host {
    pub pointers: Vec<ParamPtr>,
    pub told: Mutex<Vec<Told>>,
    pub queued: Mutex<[Option<f32>; Control::COUNT]>,
}

impl Host {
    fn control(&self, param: ParamPtr) -> Control {
        Control::ALL[self.pointers.iter().position(|&own| own == param).unwrap()]
    }
}

impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Vst3
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        lock(&self.told).push(Told::Begin(self.control(param)));
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, position: f32) {
        lock(&self.told).push(Told::Set(self.control(param), position));
        lock(&self.queued)[self.control(param) as usize] = Some(position);
    }

    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        lock(&self.told).push(Told::End(self.control(param)));
    }

    fn get_state(&self) -> PluginState {
        panic!("the editor has no use for the state");
    }

    fn set_state(&self, _: PluginState) {
        panic!("setting the state would block the audio thread");
    }

    fn request_restart(&self) {
        panic!("the editor has no reason to restart the plugin");
    }
}

pub struct Audio(pub Transport);

impl ActivateContext<FigureFour> for Audio {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Vst3
    }
    fn execute(&self, (): ()) {}
    fn set_latency_samples(&self, _: u32) {}
    fn set_current_voice_capacity(&self, _: u32) {}
}

impl ProcessContext<FigureFour> for Audio {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Vst3
    }
    fn execute_background(&self, (): ()) {}
    fn execute_gui(&self, (): ()) {}
    fn transport(&self) -> &Transport {
        &self.0
    }
    fn next_event(&mut self) -> Option<PluginNoteEvent<FigureFour>> {
        None
    }
    fn try_send_event(
        &mut self,
        event: PluginNoteEvent<FigureFour>,
    ) -> Result<(), (PluginNoteEvent<FigureFour>, SendEventError)> {
        Err((event, SendEventError::NoOutputBuffer))
    }
    fn set_latency_samples(&self, _: u32) {}
    fn request_restart(&self) {}
    fn set_current_voice_capacity(&self, _: u32) {}
}
