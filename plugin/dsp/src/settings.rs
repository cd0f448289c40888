//! Everything that decides the sound.

use crate::latency::{Delays, look_ahead_frames};
use crate::range::{self, within};
use crate::transfer::Transfer;
use crate::{
    Circuit, Divider, Factor, Interpolator, Listen, Mode, Pattern, Phase, Shape, Timing, WordLength,
};

/// How long the DC guard takes to bring the loudest signal to true zero, with a margin.
pub(crate) const TAIL_SECONDS: f64 = 1.25;
/// In so many of its time constants Release has recovered from any peak, with a margin.
const RELEASE_SPANS: f64 = 12.0;

/// Everything that decides the sound. The engine clamps a number that is out of its [`range`], and
/// gives a NaN its default.
///
/// Later releases may add fields, so end a literal with `..Settings::default()`.
///
/// ```
/// use figure_four_dsp::{Engine, Settings};
///
/// let settings = Settings { ceiling_db: Some(-6.0), ..Settings::default() };
/// let mut audio = [0.9; 256];
/// Engine::new(48_000.0, 1, settings)?.process(&mut [&mut audio]);
/// assert!(audio.iter().all(|sample| sample.abs() < 0.502));
/// # Ok::<(), figure_four_dsp::SetupError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// Which of the patent's circuits interpolates.
    pub circuit: Circuit,
    /// N, the interpolator's outputs per period.
    pub factor: Factor,
    /// What raises the rate ahead of the interpolator.
    pub mode: Mode,
    /// The circuit's input rate f0 in [`Mode::Raw`], from 100 Hz. `None` means the host's rate, and
    /// so does any value above that rate.
    pub clock_hz: Option<f64>,
    /// The width of the interpolator's registers.
    pub word_length: WordLength,
    /// The size ε of a fault, from 0 to 1 full scale.
    pub error: f64,
    /// When faults arrive.
    pub timing: Timing,
    /// What each fault does to the circuit's register.
    pub pattern: Pattern,
    /// The saturator's curve, which runs at the oversampled rate.
    pub shape: Shape,
    /// Gain into the curve, from 0 to 36 dB.
    pub drive_db: f32,
    /// Whether a static gain makes up for the drive.
    pub auto_gain: bool,
    /// Whether a high-pass at 5 Hz follows the shaper.
    pub dc_guard: bool,
    /// Whether the wet signal is the effect, its error alone, or its difference from the input.
    pub listen: Listen,
    /// The wet signal's share in the output, from 0 to 1. The rest is dry.
    pub mix: f32,
    /// Gain after the mix, from −24 to +12 dB.
    pub output_db: f32,
    /// Whether the output is the delayed input.
    pub bypass: bool,
    /// No output sample is larger than this, from −24 to 0 dBFS, except in bypass. `None` is off.
    pub ceiling_db: Option<f32>,
    /// Whether the ceiling also holds between samples. This adds latency, even with no ceiling. Under a
    /// ceiling it also takes out what lies above 20 kHz at 44.1 kHz.
    pub true_peak: bool,
    /// The filters around the circuit, which set the latency.
    pub phase: Phase,
    /// Rounds the corner of [`Shape::Hard`], from 0 to 1: the curve is a line up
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
    /// Whether the curve's output is divided by the drive, in place of `auto_gain`. Small signals then
    /// keep their level, and [`Shape::Hard`] cuts at minus `drive_db` in dBFS.
    pub unity_gain: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            circuit: Circuit::default(),
            factor: Factor::default(),
            mode: Mode::default(),
            clock_hz: None,
            word_length: WordLength::FULL,
            error: 0.0,
            timing: Timing::Hz(4.0),
            pattern: Pattern::default(),
            shape: Shape::default(),
            drive_db: 6.0,
            auto_gain: true,
            dc_guard: true,
            listen: Listen::default(),
            mix: 1.0,
            output_db: 0.0,
            bypass: false,
            ceiling_db: None,
            true_peak: false,
            phase: Phase::default(),
            knee: 0.0,
            bias: 0.0,
            emphasis_db: 0.0,
            divider: Divider::default(),
            release_ms: None,
            unity_gain: false,
        }
    }
}

impl Settings {
    /// The circuit with its N, its word length and its divider.
    pub fn interpolator(&self) -> Interpolator {
        let Self { circuit, factor, word_length: word, divider, .. } = *self;
        Interpolator { circuit, factor, word, divider }
    }

    /// The clock, if it is in force: in Raw and below the host rate.
    pub fn low_clock_hz(&self, rate_hz: f64) -> Option<f64> {
        self.clock_hz.filter(|&hz| self.mode == Mode::Raw && hz < rate_hz)
    }

    /// The circuit's input rate f0.
    pub fn f0_hz(&self, rate_hz: f64) -> f64 {
        self.low_clock_hz(rate_hz).unwrap_or(rate_hz * self.mode.ratio() as f64)
    }

    /// How many frames the output lags the input, at a sample rate.
    pub fn latency_frames(&self, rate_hz: f64) -> usize {
        Delays::of(self.phase).frames()
            + if self.true_peak { look_ahead_frames(rate_hz) } else { 0 }
    }

    /// What the shaper makes of a steady input: bias, drive, shape and knee, without [`Self::makeup`].
    pub fn curve(&self, input: f32) -> f32 {
        Transfer::of(&self.in_range()).apply(input)
    }

    /// The gain after the curve. Unity Gain makes it the inverse of the drive. Auto Gain gives a sine at
    /// −12 dBFS its RMS back, DC aside, unless that would take a full-scale input past +6 dBFS. With
    /// neither it is one.
    pub fn makeup(&self) -> f32 {
        Transfer::of(&self.in_range()).makeup()
    }

    /// How long the output of an engine with no offset can last after the input falls silent.
    /// It includes the time that Release takes to recover, since a host may stop calling after it.
    /// `None` if it need never end: faults keep coming, or an offset may build up and stand with
    /// the DC guard off.
    pub fn tail_frames(&self, rate_hz: f64) -> Option<u32> {
        let settings = self.in_range();
        let faults_come = settings.error > 0.0 && settings.timing != Timing::Manual;
        let may_drift = settings.error > 0.0 || settings.word_length != WordLength::FULL;
        let endless = faults_come || (may_drift && !settings.dc_guard);
        let release_ms = settings.ceiling_db.and(settings.release_ms).unwrap_or(0.0);
        let seconds = TAIL_SECONDS.max(RELEASE_SPANS * f64::from(release_ms) / 1000.0);
        let frames = (seconds * rate_hz) as usize + 2 * self.latency_frames(rate_hz);
        (!endless).then_some(frames as u32)
    }

    /// These settings with every number in its range.
    pub(crate) fn in_range(mut self) -> Self {
        let default = Self::default();
        self.drive_db = within(self.drive_db, range::DRIVE_DB, default.drive_db);
        self.mix = within(self.mix, range::MIX, default.mix);
        self.output_db = within(self.output_db, range::OUTPUT_DB, default.output_db);
        self.error = if self.error > 0.0 { self.error.min(*range::ERROR.end()) } else { 0.0 };
        self.clock_hz =
            self.clock_hz.filter(|hz| !hz.is_nan()).map(|hz| hz.max(*range::CLOCK_HZ.start()));
        self.timing = match self.timing {
            Timing::Hz(hz) if hz > 0.0 => Timing::Hz(hz.min(*range::ERROR_RATE_HZ.end())),
            Timing::Beats(beats) if beats > 0.0 => Timing::Beats(beats.clamp(1.0 / 256.0, 1024.0)),
            _ => Timing::Manual,
        };
        let unless_nan = |value: Option<f32>, range| {
            value.filter(|value| !value.is_nan()).map(|value| within(value, range, 0.0))
        };
        self.ceiling_db = unless_nan(self.ceiling_db, range::CEILING_DB);
        self.release_ms = unless_nan(self.release_ms, range::RELEASE_MS);
        self.knee = within(self.knee, range::KNEE, default.knee);
        self.bias = within(self.bias, range::BIAS, default.bias);
        self.emphasis_db = within(self.emphasis_db, range::EMPHASIS_DB, default.emphasis_db);
        self
    }

    pub(crate) fn has_latency_of(&self, other: &Self) -> bool {
        self.true_peak == other.true_peak && self.phase == other.phase
    }
}
