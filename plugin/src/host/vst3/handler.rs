//! What an instance and its window tell a VST3 host: edits, and a change of latency.

use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, Mutex, PoisonError};

use atomic_float::AtomicF32;
use nice_plug::wrapper::vst3::vst3::ComPtr;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandlerTrait, IContextMenuTarget, RestartFlags_,
};

use crate::Control;
use crate::host::Ids;
use crate::host::events::Action;
use crate::host::shared::{Shared, UNKNOWN};
use crate::params::{self, Edit};

/// Methods that call the host are for its UI thread.
pub(super) struct Handler {
    pub shared: Arc<Shared>,
    pub ids: Ids,
    /// Whether the host sends blocks, and with them every change of a parameter.
    pub processing: AtomicBool,
    host: Mutex<Option<ComPtr<IComponentHandler>>>,
    /// The latency that the host has read, or has been told to read.
    latency: AtomicU32,
    /// The positions that the UI thread has set since the last block, or NaN. A host may stop
    /// sending blocks without saying so, and must still read and save what its user has set.
    pending: [AtomicF32; Control::COUNT],
}

impl Handler {
    pub fn new(shared: Arc<Shared>, ids: Ids) -> Self {
        Self {
            shared,
            ids,
            processing: AtomicBool::new(false),
            host: Mutex::default(),
            latency: AtomicU32::new(UNKNOWN),
            pending: std::array::from_fn(|_| AtomicF32::new(f32::NAN)),
        }
    }

    pub fn connect(&self, host: Option<ComPtr<IComponentHandler>>) {
        *self.host.lock().unwrap_or_else(PoisonError::into_inner) = host;
    }

    /// A copy, because the host may call back into the plugin.
    fn host(&self) -> Option<ComPtr<IComponentHandler>> {
        let host = self.host.lock().unwrap_or_else(PoisonError::into_inner);
        host.clone()
    }

    /// Whether the host is built on JUCE, whose handler is also a menu's target: an interface that
    /// the format means for plugins.
    pub fn is_juce(&self) -> bool {
        self.host()
            .is_some_and(|host| host.cast::<IContextMenuTarget>().is_some())
    }

    /// Takes a move from the UI thread. While blocks come, the host also sends it with one, on its
    /// frame, and that is when it is heard. A switch of latency does not wait, since the host is
    /// about to ask for the new figure.
    pub fn take_move(&self, control: Control, position: f32) {
        let pending = &self.pending[control as usize];
        if self.processing.load(SeqCst) && control.is_automatable() {
            pending.store(params::snap(control, position), SeqCst);
        } else {
            self.shared.apply(Action::Move(control, position));
            pending.store(f32::NAN, SeqCst);
        }
    }

    /// A parameter's position as the UI thread knows it.
    pub fn position(&self, control: Control) -> f32 {
        match self.pending[control as usize].load(SeqCst) {
            position if position.is_nan() => self.shared.params.position(control),
            position => position,
        }
    }

    /// Call before a block, which brings the moves, and after a state, which overrules them.
    pub fn clear_pending(&self) {
        self.pending
            .iter()
            .for_each(|position| position.store(f32::NAN, Relaxed));
    }

    /// Passes on an edit of the window's. [`Self::announce_latency`] is to follow.
    pub fn pass_on(&self, control: Control, edit: Edit) {
        if let Edit::Move(position) = edit {
            self.take_move(control, position);
        }
        let (Some(host), id) = (self.host(), self.ids.id(control)) else {
            return;
        };
        // SAFETY: calls with no pointers.
        unsafe {
            match edit {
                Edit::Begin => host.beginEdit(id),
                Edit::Move(position) => host.performEdit(id, position.into()),
                Edit::End => host.endEdit(id),
            };
        }
    }

    /// The latency, for a host that asks.
    pub fn read_latency(&self) -> u32 {
        let latency = self.shared.latency();
        let _ = self
            .latency
            .compare_exchange(UNKNOWN, latency, SeqCst, SeqCst);
        latency
    }

    /// A host reads the latency after each activation without being told.
    pub fn note_activation(&self) {
        self.latency.store(self.shared.latency(), SeqCst);
    }

    /// The latency, if the host has another. Any thread may ask.
    pub fn unannounced_latency(&self) -> Option<u32> {
        let latency = self.shared.latency();
        (![latency, UNKNOWN].contains(&self.latency.load(SeqCst))).then_some(latency)
    }

    pub fn announce_latency(&self) {
        if let Some(latency) = self.unannounced_latency()
            && let Some(host) = self.host()
        {
            self.latency.store(latency, SeqCst);
            // SAFETY: a call with no pointers, during which no lock is held.
            unsafe { host.restartComponent(RestartFlags_::kLatencyChanged) };
        }
    }
}
