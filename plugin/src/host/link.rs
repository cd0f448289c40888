//! What an adapter shares with the plugin behind the framework's wrapper.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use atomic_float::AtomicF64;
use nice_plug::prelude::nice_error;
use nice_plug_egui::RepaintNotifier;

use super::events::{Action, Event, Inbox};
use crate::params::HostParams;
use crate::state::{State, StateError};

/// What both formats report as a tail that never ends.
const ENDLESS: u32 = u32::MAX;
/// Stands for a latency or a tail that the host has not learnt.
pub(super) const UNKNOWN: u32 = ENDLESS - 1;
/// Hosts may ask for the latency and the tail before they name a rate.
const ASSUMED_RATE_HZ: f64 = 48_000.0;

/// Every method but [`Self::load`] suits the audio thread.
pub(super) struct Link {
    pub params: Arc<HostParams>,
    pub inbox: Inbox,
    repaint: RepaintNotifier,
    rate_hz: AtomicF64,
    /// Whether the last block could sound for ever. Only the plugin knows of an offset or a test
    /// tone.
    endless: AtomicBool,
    /// Whether the latency or the tail may have changed since [`Self::play`] last said so.
    stale: AtomicBool,
    /// Whether the plugin has nothing to do until it gets input or an event.
    at_rest: AtomicBool,
}

impl Link {
    pub fn new(params: Arc<HostParams>, repaint: RepaintNotifier) -> Self {
        Self {
            params,
            inbox: Inbox::default(),
            repaint,
            rate_hz: AtomicF64::new(ASSUMED_RATE_HZ),
            endless: AtomicBool::new(false),
            stale: AtomicBool::new(false),
            at_rest: AtomicBool::new(false),
        }
    }

    /// In frames, for the parameters as they stand.
    pub fn latency(&self) -> u32 {
        let patch = self.params.sound().patch();
        patch.latency_frames(self.rate_hz.load(SeqCst)) as u32
    }

    /// In frames, for the parameters as they stand. Only a block ends an endless tail, since it may
    /// have left an offset.
    pub fn tail(&self) -> u32 {
        let patch = self.params.sound().patch();
        let tail = patch.tail_frames(self.rate_hz.load(SeqCst));
        tail.filter(|_| !self.endless.load(SeqCst))
            .unwrap_or(ENDLESS)
    }

    pub fn is_at_rest(&self) -> bool {
        self.at_rest.load(SeqCst) && !self.params.has_news()
    }

    /// Applies a change of a parameter. Other actions mean nothing without audio.
    pub fn apply(&self, action: Action) {
        match action {
            Action::Move(control, position) => self.params.move_to(control, position),
            Action::Modulate(control, share) => self.params.modulate(control, share),
            Action::Note(_) | Action::Transport(_) => return,
        }
        self.note_change();
    }

    /// Loads a state that was read whole, or logs why not. Returns whether it did.
    pub fn load(&self, state: Result<State, StateError>) -> bool {
        let state = state.inspect_err(|error| nice_error!("State refused: {error}"));
        let Ok(state) = state else { return false };
        self.params.load(state);
        self.note_change();
        true
    }

    /// Runs the wrapper's `process` with these events. Also returns whether the latency or the tail
    /// may have changed.
    ///
    /// # Safety
    /// No other thread may process at the same time.
    pub unsafe fn play<T>(
        &self,
        mut events: impl Iterator<Item = Event>,
        process: impl FnOnce() -> T,
    ) -> (T, bool) {
        // SAFETY: only processing uses the inbox.
        let result = unsafe { self.inbox.lend(&mut events, process) };
        // A block without frames or buffers never reaches the plugin.
        events.for_each(|event| self.apply(event.action));
        (result, self.stale.swap(false, SeqCst))
    }

    pub fn note_change(&self) {
        self.stale.store(true, SeqCst);
        self.repaint.request_repaint();
    }

    pub fn note_rate(&self, rate_hz: f64) {
        self.rate_hz.store(rate_hz, SeqCst);
    }

    pub fn note_activity(&self, endless: bool, at_rest: bool) {
        if self.endless.swap(endless, SeqCst) != endless {
            self.stale.store(true, SeqCst);
        }
        self.at_rest.store(at_rest, SeqCst);
    }
}
