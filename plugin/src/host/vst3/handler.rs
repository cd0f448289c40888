//! What an instance and its window tell a VST3 host: edits, a changed state, and a new latency.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use nice_plug::prelude::nice_error;
use nice_plug::wrapper::vst3::vst3::ComPtr;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandler2, IComponentHandler2Trait, IComponentHandlerTrait,
    IContextMenuTarget, RestartFlags_,
};

use super::pending::Pending;
use crate::host::Ids;
use crate::host::quirks::{JUCE, Quirk};
use crate::host::shared::{Shared, UNKNOWN};
use figure_four_params::Control;
use figure_four_player::Action;
use figure_four_player::Edit;

/// What the window has for the host.
#[derive(Clone, Copy)]
pub(super) enum Report {
    Edit(Control, Edit),
    /// The state has changed in a way that no parameter shows.
    Dirty,
}

/// Methods that call the host are for its UI thread.
pub(super) struct Handler {
    pub shared: Arc<Shared>,
    pub ids: Ids,
    /// Whether the host sends blocks, and with them every change of a parameter.
    pub processing: AtomicBool,
    host: Mutex<Option<ComPtr<IComponentHandler>>>,
    /// The latency that the host has read, or has been told to read.
    latency: AtomicU32,
    pub pending: [Pending; Control::COUNT],
    /// The threads of [`Quirk::AnnounceLatencyOffThread`], which may be waiting for the host.
    announcers: Mutex<Vec<JoinHandle<()>>>,
}

impl Handler {
    pub fn new(shared: Arc<Shared>, ids: Ids) -> Self {
        Self {
            shared,
            ids,
            processing: AtomicBool::new(false),
            host: Mutex::default(),
            latency: AtomicU32::new(UNKNOWN),
            pending: std::array::from_fn(|_| Pending::new()),
            announcers: Mutex::default(),
        }
    }

    pub fn connect(&self, host: Option<ComPtr<IComponentHandler>>) {
        // JUCE's handler is also a menu's target: an interface that the format means for plugins.
        if host.as_ref().is_some_and(|host| host.cast::<IContextMenuTarget>().is_some()) {
            self.shared.quirks.recognise(JUCE);
        }
        // Ardour frees its handler whatever the count of references, so no call may outlast this.
        for announcer in std::mem::take(&mut *self.announcers()) {
            drop(announcer.join());
        }
        *self.host.lock().unwrap_or_else(PoisonError::into_inner) = host;
    }

    fn announcers(&self) -> MutexGuard<'_, Vec<JoinHandle<()>>> {
        self.announcers.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A copy, because the host may call back into the plugin.
    fn host(&self) -> Option<ComPtr<IComponentHandler>> {
        let host = self.host.lock().unwrap_or_else(PoisonError::into_inner);
        host.clone()
    }

    /// Takes a move from the UI thread. While blocks come, the host also sends it with one, on its
    /// frame, and that is when it is heard. A switch of latency does not wait, since the host is
    /// about to ask for the new figure.
    pub fn take_move(&self, control: Control, position: f32) {
        let pending = &self.pending[control as usize];
        if self.processing.load(SeqCst) && control.is_automatable() {
            pending.set(position);
        } else {
            self.shared.apply(Action::Move(control, position));
            pending.clear();
        }
    }

    /// A parameter's position as the UI thread knows it.
    pub fn position(&self, control: Control) -> f32 {
        let pending = self.pending[control as usize].get();
        pending.unwrap_or_else(|| self.shared.params.position(control))
    }

    /// Puts in force the moves that no block has carried yet.
    pub fn apply_pending(&self) {
        for (&control, pending) in Control::ALL.iter().zip(&self.pending) {
            if let Some(position) = pending.get() {
                self.shared.apply(Action::Move(control, position));
                pending.clear();
            }
        }
    }

    /// [`Self::announce_latency`] is to follow.
    pub fn pass_on(&self, report: Report) {
        match report {
            Report::Edit(control, edit) => self.pass_on_edit(control, edit),
            Report::Dirty => {
                if let Some(host) = self.host().and_then(|host| host.cast::<IComponentHandler2>()) {
                    // SAFETY: a call with no pointers, during which no lock is held.
                    unsafe { host.setDirty(1) };
                }
            }
        }
    }

    fn pass_on_edit(&self, control: Control, edit: Edit) {
        match edit {
            Edit::Begin => {}
            Edit::Move(position) => self.take_move(control, position),
            Edit::End => self.shared.note_end(control),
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
        self.latency.store(latency, SeqCst);
        latency
    }

    /// A host that has not read the latency by its first activation does so without being told.
    pub fn note_activation(&self) {
        let latency = self.shared.latency();
        let _ = self.latency.compare_exchange(UNKNOWN, latency, SeqCst, SeqCst);
    }

    /// The latency, if the host has another. Any thread may ask.
    pub fn unannounced_latency(&self) -> Option<u32> {
        let latency = self.shared.settled_latency()?;
        (![latency, UNKNOWN].contains(&self.latency.load(SeqCst))).then_some(latency)
    }

    /// Call once a state is loaded.
    pub fn announce_values(&self) {
        if let Some(host) =
            self.host().filter(|_| self.shared.quirks.has(Quirk::AnnounceLoadedValues))
        {
            // SAFETY: a call with no pointers, during which no lock is held.
            unsafe { host.restartComponent(RestartFlags_::kParamValuesChanged) };
        }
    }

    pub fn announce_latency(&self) {
        let Some((latency, host)) = self.unannounced_latency().zip(self.host()) else {
            return;
        };
        self.latency.store(latency, SeqCst);
        let announce = move || {
            // SAFETY: a call with no pointers, during which no lock is held.
            unsafe { host.restartComponent(RestartFlags_::kLatencyChanged) };
        };
        if !self.shared.quirks.has(Quirk::AnnounceLatencyOffThread) {
            return announce();
        }
        let mut announcers = self.announcers();
        announcers.retain(|announcer| !announcer.is_finished());
        match thread::Builder::new().spawn(announce) {
            Ok(announcer) => announcers.push(announcer),
            Err(error) => nice_error!("Cannot tell the host of a new latency: {error}"),
        }
    }
}
