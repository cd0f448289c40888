//! What the window can do to the sound without moving a parameter. None of it is saved or exported.

mod tone;
mod trim;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF32;

pub use tone::TONE_PEAK;
pub(crate) use tone::Tone;
pub(crate) use trim::Trim;

/// The monitoring switches. The player follows them only while a window is open and no export runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Monitor {
    /// Whether the test tone takes the input's place.
    pub tone: bool,
    /// Whether only what the curve and the ceiling took away is heard.
    pub removed: bool,
    /// The gains that make the effect and its bypass equally loud.
    pub trims: [f32; 2],
}

impl Monitor {
    /// Leaves the sound alone.
    pub const OFF: Self = Self { tone: false, removed: false, trims: [1.0; 2] };
}

/// A [`Monitor`] that threads share.
pub(crate) struct SharedMonitor {
    tone: AtomicBool,
    removed: AtomicBool,
    trims: [AtomicF32; 2],
}

impl SharedMonitor {
    pub fn new(Monitor { tone, removed, trims }: Monitor) -> Self {
        Self { tone: tone.into(), removed: removed.into(), trims: trims.map(AtomicF32::new) }
    }

    pub fn load(&self) -> Monitor {
        let trims = self.trims.each_ref().map(|gain| gain.load(Relaxed));
        Monitor { tone: self.tone.load(Relaxed), removed: self.removed.load(Relaxed), trims }
    }

    pub fn store(&self, Monitor { tone, removed, trims }: Monitor) {
        self.tone.store(tone, Relaxed);
        self.removed.store(removed, Relaxed);
        for (shared, gain) in self.trims.iter().zip(trims) {
            shared.store(gain, Relaxed);
        }
    }
}
