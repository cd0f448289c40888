//! The positions that the UI thread has set, until a block carries them.
//!
//! A host may take many blocks to pass a move on, or stop sending blocks without saying so. It must
//! still read and save what its user has set.

use std::sync::atomic::Ordering::SeqCst;

use atomic_float::AtomicF32;

/// One parameter's. NaN stands for none.
pub(super) struct Pending {
    latest: AtomicF32,
    /// What `latest` has replaced, which may be on its way in a block already.
    earlier: AtomicF32,
}

impl Pending {
    pub fn new() -> Self {
        Self { latest: AtomicF32::new(f32::NAN), earlier: AtomicF32::new(f32::NAN) }
    }

    pub fn get(&self) -> Option<f32> {
        Some(self.latest.load(SeqCst)).filter(|position| !position.is_nan())
    }

    pub fn set(&self, position: f32) {
        self.earlier.store(self.latest.load(SeqCst), SeqCst);
        self.latest.store(position, SeqCst);
    }

    pub fn clear(&self) {
        self.latest.store(f32::NAN, SeqCst);
    }

    /// Notes the position at which a block has left the parameter. Any but the earlier one is either
    /// the latest or automation that overrules it.
    pub fn note_carried(&self, position: f32) {
        let latest = self.latest.load(SeqCst);
        if self.earlier.swap(f32::NAN, SeqCst) != position || latest == position {
            // A position that has been set meanwhile stays.
            let _ = self.latest.compare_exchange(latest, f32::NAN, SeqCst, SeqCst);
        }
    }
}
