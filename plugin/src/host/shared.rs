//! What an adapter shares with the player.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use atomic_float::AtomicF64;
use nice_plug::prelude::nice_error;

use super::events::Action;
use super::state::StateError;
use crate::feed::Repaint;
use crate::params::{HostParams, State};

/// What both formats report as a tail that never ends.
pub(super) const ENDLESS: u32 = u32::MAX;
/// Stands for a latency or a tail that the host has not learnt.
pub(super) const UNKNOWN: u32 = ENDLESS - 1;
/// Hosts may ask for the latency and the tail before they name a rate.
const ASSUMED_RATE_HZ: f64 = 48_000.0;

/// Every method but [`Self::load`] suits the audio thread.
pub(super) struct Shared {
    pub params: Arc<HostParams>,
    repaint: Repaint,
    rate_hz: AtomicF64,
    /// Whether the last block could sound for ever. Only the player knows of an offset or a test
    /// tone.
    endless: AtomicBool,
    /// Whether the latency or the tail may have changed since [`Self::take_stale`].
    stale: AtomicBool,
    /// Whether the plugin has nothing to do until it gets input or an event.
    at_rest: AtomicBool,
}

impl Shared {
    pub fn new(params: Arc<HostParams>, repaint: Repaint) -> Self {
        Self {
            params,
            repaint,
            rate_hz: AtomicF64::new(ASSUMED_RATE_HZ),
            endless: AtomicBool::new(false),
            stale: AtomicBool::new(false),
            at_rest: AtomicBool::new(false),
        }
    }

    pub fn rate_hz(&self) -> f64 {
        self.rate_hz.load(SeqCst)
    }

    /// In frames, for the parameters as they stand.
    pub fn latency(&self) -> u32 {
        let patch = self.params.sound().patch();
        patch.latency_frames(self.rate_hz()) as u32
    }

    /// In frames, for the parameters as they stand. Only a block ends an endless tail, since it may
    /// have left an offset.
    pub fn tail(&self) -> u32 {
        let patch = self.params.sound().patch();
        let tail = patch.tail_frames(self.rate_hz());
        tail.filter(|_| !self.endless.load(SeqCst))
            .unwrap_or(ENDLESS)
    }

    pub fn is_at_rest(&self) -> bool {
        self.at_rest.load(SeqCst) && !self.params.has_changes()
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

    /// Whether the latency or the tail may have changed since the last call.
    pub fn take_stale(&self) -> bool {
        self.stale.swap(false, SeqCst)
    }

    pub fn note_change(&self) {
        self.stale.store(true, SeqCst);
        (self.repaint)();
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
