//! The core settings: circuit, faults, shaper and levels.

use crate::range::{self, within};
use crate::{Factor, Shape, WordLength};

/// One of the patent's four circuits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Circuit {
    /// The open-loop accumulator, which keeps every error.
    Fig2,
    /// Two multipliers and no memory.
    Fig3,
    /// The feedback accumulator, which heals.
    #[default]
    Fig4,
    /// Fig. 4 tapped at the adder, one clock earlier.
    Fig5,
}

impl Circuit {
    /// In the patent's order.
    pub const ALL: [Self; 4] = [Self::Fig2, Self::Fig3, Self::Fig4, Self::Fig5];

    /// The figure's number in the patent.
    pub fn figure(self) -> u8 {
        self as u8 + 2
    }

    /// Whether the subtractor reads the output.
    pub fn has_feedback(self) -> bool {
        matches!(self, Self::Fig4 | Self::Fig5)
    }
}

/// The front end, which sets the circuit's input rate f0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Mode {
    /// The host rate, or a lower clock. The circuit's droop stays in the sound.
    Raw,
    /// Four times the host rate, equalised.
    #[default]
    Clean,
    /// Eight times the host rate, equalised.
    Ultra,
}

impl Mode {
    /// From the lowest f0 to the highest.
    pub const ALL: [Self; 3] = [Self::Raw, Self::Clean, Self::Ultra];

    /// f0 over the host rate, unless a clock lowers it.
    pub const fn ratio(self) -> usize {
        match self {
            Self::Raw => 1,
            Self::Clean => 4,
            Self::Ultra => 8,
        }
    }
}

/// What successive faults of size ε do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Pattern {
    /// Uniform within ±ε. Equal sizes could cancel to zero.
    #[default]
    Random,
    /// +ε each time.
    Positive,
    /// +ε and −ε in turn.
    Alternate,
    /// Inverts the bit whose weight is nearest ε.
    BitFlip,
}

impl Pattern {
    /// Every pattern.
    pub const ALL: [Self; 4] = [Self::Random, Self::Positive, Self::Alternate, Self::BitFlip];
}

/// When faults arrive by themselves.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Timing {
    /// Only when one is injected.
    Manual,
    /// So many a second, up to 2000.
    Hz(f64),
    /// One every so many quarter notes, on the host's grid.
    Beats(f64),
}

/// What the wet path carries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Listen {
    /// The effect.
    #[default]
    Output,
    /// The effect minus the same with a faultless circuit at Full.
    Error,
    /// The effect minus the dry signal.
    Delta,
}

impl Listen {
    /// Every listening mode.
    pub const ALL: [Self; 3] = [Self::Output, Self::Error, Self::Delta];
}

/// The engine's core settings. It clamps a number that is out of [`range`] and gives a NaN its
/// default.
///
/// This type and its enums never grow, so that literals and matches keep compiling. Further
/// settings are in [`Patch`](crate::Patch).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Settings {
    /// The interpolator.
    pub circuit: Circuit,
    /// N, the interpolator's outputs per period.
    pub factor: Factor,
    /// What raises the rate ahead of the interpolator.
    pub mode: Mode,
    /// f0 in Raw, from 100 Hz. `None`, or anything from the host rate up, is the host rate.
    pub clock_hz: Option<f64>,
    /// The width of the interpolator's registers.
    pub word_length: WordLength,
    /// The size ε of a fault, from 0 to 1 full scale.
    pub error: f64,
    /// When faults arrive.
    pub timing: Timing,
    /// What they do.
    pub pattern: Pattern,
    /// The curve at the high rate.
    pub shape: Shape,
    /// Gain into the curve, from 0 to 36 dB.
    pub drive_db: f32,
    /// Whether a static gain makes up for the drive.
    pub auto_gain: bool,
    /// Whether a high-pass at 5 Hz follows the shaper.
    pub dc_guard: bool,
    /// What the wet path carries.
    pub listen: Listen,
    /// The wet share, from 0 to 1.
    pub mix: f32,
    /// Gain after the mix, from −24 to +12 dB.
    pub output_db: f32,
    /// Whether the output is the delayed input.
    pub bypass: bool,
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
        }
    }
}

impl Settings {
    /// The clock, if it is in force: in Raw and below the host rate.
    pub fn low_clock_hz(&self, rate_hz: f64) -> Option<f64> {
        self.clock_hz.filter(|&hz| self.mode == Mode::Raw && hz < rate_hz)
    }

    /// The circuit's input rate f0.
    pub fn f0_hz(&self, rate_hz: f64) -> f64 {
        self.low_clock_hz(rate_hz).unwrap_or(rate_hz * self.mode.ratio() as f64)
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
        self
    }
}
