//! Takes the plugin's requests, and carries changes between its controller and its processor.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use vst3::Class;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{kNotImplemented, kResultOk, tresult};

use crate::backend::ROOM_EVENTS;
use crate::requests::{Edit, Log};

/// Changes on their way from one thread to the other.
#[derive(Clone)]
pub(super) struct Post(Arc<Mutex<Vec<(ParamID, ParamValue)>>>);

impl Post {
    pub fn new() -> Self {
        Self(Arc::new(Mutex::new(Vec::with_capacity(ROOM_EVENTS))))
    }

    pub fn open(&self) -> MutexGuard<'_, Vec<(ParamID, ParamValue)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Only a parameter's latest value is kept.
    pub fn send(&self, id: ParamID, position: ParamValue) {
        let mut changes = self.open();
        changes.retain(|&(other, _)| other != id);
        changes.push((id, position));
    }
}

#[derive(Clone)]
pub(super) struct Handler {
    pub log: Log,
    pub to_processor: Post,
}

impl Class for Handler {
    type Interfaces = (IComponentHandler,);
}

impl Handler {
    fn note(&self, id: ParamID, edit: Edit) -> tresult {
        self.log.open_on_main_thread().edits.push((id, edit));
        kResultOk
    }
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.note(id, Edit::Begin)
    }

    unsafe fn performEdit(&self, id: ParamID, position: ParamValue) -> tresult {
        self.to_processor.send(id, position);
        self.note(id, Edit::Move(position))
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.note(id, Edit::End)
    }

    unsafe fn restartComponent(&self, flags: i32) -> tresult {
        let mut requests = self.log.open_on_main_thread();
        requests.restarts += usize::from(flags != RestartFlags_::kParamValuesChanged);
        kResultOk
    }
}

/// A handler with the interface by which the plugin knows JUCE's. It takes no requests.
pub(super) struct JuceHandler;

impl Class for JuceHandler {
    type Interfaces = (IComponentHandler, IContextMenuTarget);
}

impl IContextMenuTargetTrait for JuceHandler {
    unsafe fn executeMenuItem(&self, _: i32) -> tresult {
        kNotImplemented
    }
}

impl IComponentHandlerTrait for JuceHandler {
    unsafe fn beginEdit(&self, _: ParamID) -> tresult {
        kNotImplemented
    }

    unsafe fn performEdit(&self, _: ParamID, _: ParamValue) -> tresult {
        kNotImplemented
    }

    unsafe fn endEdit(&self, _: ParamID) -> tresult {
        kNotImplemented
    }

    unsafe fn restartComponent(&self, _: i32) -> tresult {
        kNotImplemented
    }
}
