//! Everything that decides the sound, in a type that can grow.

use crate::{LATENCY_FRAMES, Settings, Timing, WordLength};

/// How long the DC guard takes to bring the loudest signal to true zero, with a margin.
pub(crate) const TAIL_SECONDS: f64 = 1.25;

/// The core [`Settings`] and all further ones. Start from those, or from the default, and assign
/// to the fields. The default of each further setting leaves the sound as the core makes it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Patch {
    /// Circuit, faults, shaper and levels.
    pub settings: Settings,
}

impl From<Settings> for Patch {
    fn from(settings: Settings) -> Self {
        Self { settings }
    }
}

impl Patch {
    /// How many frames the output lags the input, at a sample rate.
    pub fn latency_frames(&self, _rate_hz: f64) -> usize {
        LATENCY_FRAMES
    }

    /// How long the output of an engine with no offset can last after the input falls silent.
    /// `None` if it need never end: faults keep coming, or an offset may build up and stand with
    /// the DC guard off.
    pub fn tail_frames(&self, rate_hz: f64) -> Option<u32> {
        let settings = self.settings.in_range();
        let faults_come = settings.error > 0.0 && settings.timing != Timing::Manual;
        let may_drift = settings.error > 0.0 || settings.word_length != WordLength::FULL;
        let endless = faults_come || (may_drift && !settings.dc_guard);
        let frames = (TAIL_SECONDS * rate_hz) as usize + 2 * self.latency_frames(rate_hz);
        (!endless).then_some(frames as u32)
    }

    /// This patch with every number in its range.
    pub(crate) fn in_range(self) -> Self {
        Self {
            settings: self.settings.in_range(),
        }
    }
}
