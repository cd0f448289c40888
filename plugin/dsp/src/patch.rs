//! Everything that decides the sound, in a type that can grow.

use crate::latency::{Delays, look_ahead_frames};
use crate::range::{self, within};
use crate::transfer::Transfer;
use crate::{Divider, Settings, Timing, WordLength};

/// How long the DC guard takes to bring the loudest signal to true zero, with a margin.
pub(crate) const TAIL_SECONDS: f64 = 1.25;

/// The kind of filters that raise and lower the rate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Phase {
    /// Every frequency is delayed alike, by [`LATENCY_FRAMES`](crate::LATENCY_FRAMES).
    #[default]
    Linear,
    /// The latency is a few frames, and the top octave lags a little more.
    Minimum,
}

/// The core [`Settings`] and all further ones. Start from those, or from the default, and assign
/// to the fields. The default of each further setting leaves the sound as the core makes it.
///
/// ```
/// use figure_four_dsp::{Engine, Patch};
///
/// let mut patch = Patch::default();
/// patch.ceiling_db = Some(-6.0);
/// let mut audio = [0.9; 256];
/// Engine::from_patch(48_000.0, 1, patch)?.process(&mut [&mut audio]);
/// assert!(audio.iter().all(|sample| sample.abs() < 0.502));
/// # Ok::<(), figure_four_dsp::SetupError>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Patch {
    /// Circuit, faults, shaper and levels.
    pub settings: Settings,
    /// No output sample is larger than this, from −24 to 0 dBFS, except in bypass. `None` is off.
    pub ceiling_db: Option<f32>,
    /// Whether the ceiling also holds between samples. This adds latency, even with no ceiling. Under a
    /// ceiling it also takes out what lies above 20 kHz at 44.1 kHz.
    pub true_peak: bool,
    /// The filters around the circuit, which set the latency.
    pub phase: Phase,
    /// Rounds the corner of [`Shape::Hard`](crate::Shape::Hard), from 0 to 1: the curve is a line up
    /// to 1 − `knee`, and then a parabola that levels off at 1 + `knee`.
    pub knee: f32,
    /// An offset at the shaper, ahead of the drive, from −1 to 1 full scale. The curve's value there
    /// is taken off again, so silence stays silent.
    pub bias: f32,
    /// A tilt about 1 kHz before the shaper, which is undone after it, from −12 to +12 dB. The
    /// treble gets half of it, and the bass minus half.
    pub emphasis_db: f32,
    /// What becomes of the division's remainder on a finite word.
    pub divider: Divider,
    /// After a peak the ceiling's gain holds for 25 ms, and then recovers with this time constant,
    /// from 10 to 1000 ms. `None` is fast: the gain then follows each wave of the bass.
    pub release_ms: Option<f32>,
}

impl From<Settings> for Patch {
    fn from(settings: Settings) -> Self {
        Self { settings, ..Self::default() }
    }
}

impl Patch {
    /// How many frames the output lags the input, at a sample rate.
    pub fn latency_frames(&self, rate_hz: f64) -> usize {
        Delays::of(self.phase).frames()
            + if self.true_peak { look_ahead_frames(rate_hz) } else { 0 }
    }

    /// What the shaper makes of a steady input: bias, drive, shape and knee, without Auto Gain.
    pub fn curve(&self, input: f32) -> f32 {
        Transfer::of(&self.in_range()).apply(input)
    }

    /// The gain that Auto Gain puts after the curve, or one if it is off. It gives a sine at
    /// −12 dBFS its RMS back, DC aside, unless that would take a full-scale input past +6 dBFS.
    pub fn makeup(&self) -> f32 {
        match self.settings.auto_gain {
            true => Transfer::of(&self.in_range()).makeup(),
            false => 1.0,
        }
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
            ceiling_db: self
                .ceiling_db
                .filter(|db| !db.is_nan())
                .map(|db| within(db, range::CEILING_DB, 0.0)),
            release_ms: (self.release_ms.filter(|ms| !ms.is_nan()))
                .map(|ms| within(ms, range::RELEASE_MS, 0.0)),
            knee: within(self.knee, range::KNEE, 0.0),
            bias: within(self.bias, range::BIAS, 0.0),
            emphasis_db: within(self.emphasis_db, range::EMPHASIS_DB, 0.0),
            ..self
        }
    }

    pub(crate) fn has_latency_of(&self, other: &Self) -> bool {
        self.true_peak == other.true_peak && self.phase == other.phase
    }

    /// This patch, but with the switches that set the latency as `other` has them.
    pub(crate) fn with_latency_of(self, other: &Self) -> Self {
        Self { true_peak: other.true_peak, phase: other.phase, ..self }
    }
}
