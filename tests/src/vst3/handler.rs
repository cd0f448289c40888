//! Takes the plugin's requests, and carries changes between its controller and its processor.

use std::ffi::c_void;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use vst3::Class;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{FIDString, TBool, TUID, kNotImplemented, kResultFalse, kResultOk, tresult};

use crate::Persona;
use crate::backend::ROOM_EVENTS;
use crate::requests::{Edit, Log};

/// Changes on their way from one thread to the other.
#[derive(Clone)]
pub(super) struct Post(Arc<Mutex<Vec<(ParamID, ParamValue)>>>);

impl Post {
    pub fn new() -> Self {
        let post = Self(Arc::default());
        // On macOS a mutex allocates at its first lock, so that too happens here.
        post.open().reserve(ROOM_EVENTS);
        post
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

/// What the host's threads and objects share.
#[derive(Default)]
pub(super) struct Flags {
    /// Held during a load, and by Ardour's restart.
    pub process_lock: Mutex<()>,
    pub loading: AtomicBool,
    /// Whether Ardour would have frozen, waiting for a lock that it holds itself.
    pub frozen: AtomicBool,
    /// Whether the host has been told of a latency that it has yet to read.
    pub latency_changed: AtomicBool,
    pub offline: AtomicBool,
}

#[derive(Clone)]
pub(super) struct Handler {
    pub persona: Persona,
    pub log: Log,
    pub to_processor: Post,
    pub to_controller: Post,
    pub flags: Arc<Flags>,
}

impl Class for Handler {
    type Interfaces = (IComponentHandler, IComponentHandler2, IHostApplication);
}

impl IHostApplicationTrait for Handler {
    unsafe fn getName(&self, name: *mut String128) -> tresult {
        let mut units = self.persona.name().encode_utf16();
        // SAFETY: the plugin passes room for the answer.
        unsafe { name.write(std::array::from_fn(|_| units.next().unwrap_or(0))) };
        kResultOk
    }

    unsafe fn createInstance(&self, _: *mut TUID, _: *mut TUID, _: *mut *mut c_void) -> tresult {
        kNotImplemented
    }
}

impl Handler {
    fn note(&self, id: ParamID, edit: Edit) -> tresult {
        self.log.repaint();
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
        let own = &*self.flags;
        if self.persona == Persona::Ardour {
            if self.log.is_main_thread() && own.loading.load(SeqCst) {
                own.frozen.store(true, SeqCst);
                return kResultFalse;
            }
            drop(own.process_lock.lock());
        }
        let is_latency = flags & RestartFlags_::kLatencyChanged != 0;
        own.latency_changed.fetch_or(is_latency, SeqCst);
        let mut requests = self.log.open_on_main_thread();
        requests.edits_before_restart = requests.edits.len();
        requests.value_changes += usize::from(flags == RestartFlags_::kParamValuesChanged);
        requests.restarts += usize::from(flags != RestartFlags_::kParamValuesChanged);
        kResultOk
    }
}

impl IComponentHandler2Trait for Handler {
    unsafe fn setDirty(&self, is_dirty: TBool) -> tresult {
        self.log.repaint();
        self.log.open_on_main_thread().dirty_marks += usize::from(is_dirty != 0);
        kResultOk
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}

/// A handler with the interface by which the plugin knows JUCE's.
pub(super) struct JuceHandler(pub Handler);

impl Class for JuceHandler {
    type Interfaces = (IComponentHandler, IContextMenuTarget);
}

impl IContextMenuTargetTrait for JuceHandler {
    unsafe fn executeMenuItem(&self, _: i32) -> tresult {
        kNotImplemented
    }
}

impl IComponentHandlerTrait for JuceHandler {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.0.note(id, Edit::Begin)
    }

    unsafe fn performEdit(&self, id: ParamID, position: ParamValue) -> tresult {
        // SAFETY: a call with no pointers.
        unsafe { self.0.performEdit(id, position) }
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.0.note(id, Edit::End)
    }

    unsafe fn restartComponent(&self, flags: i32) -> tresult {
        // SAFETY: a call with no pointers.
        unsafe { self.0.restartComponent(flags) }
    }
}
