//! What an adapter's threads share.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};

use atomic_float::AtomicF64;
use nice_plug::prelude::nice_error;

use super::quirks::Quirks;
use figure_four_params::Control;
use figure_four_params::state::{Loaded, StateError};
use figure_four_player::Action;
use figure_four_player::feed::Repaint;
use figure_four_player::{HostParams, Outlook};

/// What both formats report as a tail that never ends.
pub(super) const ENDLESS: u32 = u32::MAX;
/// Stands for a latency or a tail that the host has not learnt.
pub(super) const UNKNOWN: u32 = ENDLESS - 1;
/// Hosts may ask for the latency and the tail before they name a rate.
const ASSUMED_RATE_HZ: f64 = 48_000.0;

/// Every method but [`Self::load`] suits the audio thread.
pub(super) struct Shared {
    pub params: Arc<HostParams>,
    pub quirks: Quirks,
    /// Whether the host says that it is rendering to a file.
    pub offline: AtomicBool,
    /// The host's speaker arrangement, or zero if it has given none.
    pub speakers: AtomicU64,
    repaint: Repaint,
    /// How many of the window's gestures on a switch of latency are open.
    latency_gestures: AtomicU32,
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
            quirks: Quirks::default(),
            offline: AtomicBool::new(false),
            speakers: AtomicU64::new(0),
            repaint,
            latency_gestures: AtomicU32::new(0),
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
        let settings = self.params.sound().settings();
        settings.latency_frames(self.rate_hz()) as u32
    }

    /// The latency, unless the window is in the midst of changing it. A preset's gestures overlap,
    /// so a host that waits for this restarts once, and with all of the preset.
    pub fn settled_latency(&self) -> Option<u32> {
        let latency = self.latency();
        (self.latency_gestures.load(SeqCst) == 0).then_some(latency)
    }

    /// Call as the window starts a gesture.
    pub fn note_begin(&self, control: Control) {
        let count = u32::from(!control.is_automatable());
        self.latency_gestures.fetch_add(count, SeqCst);
    }

    /// Call once a gesture of the window's has ended, and its moves are in force.
    pub fn note_end(&self, control: Control) {
        let count = u32::from(!control.is_automatable());
        self.latency_gestures.fetch_sub(count, SeqCst);
    }

    /// In frames, for the parameters as they stand. Only a block ends an endless tail, since it may
    /// have left an offset.
    pub fn tail(&self) -> u32 {
        let settings = self.params.sound().settings();
        let tail = settings.tail_frames(self.rate_hz());
        tail.filter(|_| !self.endless.load(SeqCst)).unwrap_or(ENDLESS)
    }

    pub fn is_at_rest(&self) -> bool {
        self.at_rest.load(SeqCst) && !self.params.has_changes()
    }

    /// Applies a change of a parameter. Other actions mean nothing without audio.
    pub fn apply(&self, action: Action) {
        if self.params.apply(action) {
            self.note_change();
        }
    }

    /// Loads a state that was read whole, or logs why not. Returns whether it did.
    pub fn load(&self, loaded: Result<Loaded, StateError>) -> bool {
        match loaded {
            // Qtractor 1.5 hands a VST3 its own state after each change of latency. Loading it would
            // empty the undo history.
            Ok(Loaded::Project(state)) if state == self.params.save() => {}
            Ok(Loaded::Project(state)) => self.params.load(state),
            Ok(Loaded::Preset(preset)) => {
                self.params.load_preset(&preset.sound, || {});
                let memory = figure_four_editor::with_origin(&self.params.editor_memory(), &preset);
                self.params.load_editor_memory(memory);
            }
            Err(error) => {
                nice_error!("State refused: {error}");
                return false;
            }
        }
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
        self.stale.store(true, SeqCst);
    }

    /// Takes in what the player has found in a block or a reset.
    pub fn note(&self, outlook: Outlook) {
        if outlook.has_changed {
            self.note_change();
        }
        if self.endless.swap(outlook.is_endless, SeqCst) != outlook.is_endless {
            self.stale.store(true, SeqCst);
        }
        self.at_rest.store(outlook.is_at_rest, SeqCst);
    }
}
