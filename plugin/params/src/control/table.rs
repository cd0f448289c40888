//! The one declaration of each parameter.
//!
//! IDs, ranges and the order of entries are a contract with saved projects. Append new entries.

use std::ops::RangeInclusive;

use figure_four_dsp::{Factor, Settings, Timing, WordLength, range};

use super::choices::{CIRCUITS, DIVIDERS, LISTENS, MODES, NOTES, PATTERNS, PHASES, SHAPES, SWITCH};
use crate::scale::{Scale, Span, Taper};

/// All that is known about a parameter.
pub(super) struct Spec {
    pub id: &'static str,
    pub name: &'static str,
    pub help: &'static str,
    pub role: Role,
    pub scale: Scale,
    pub default: f64,
    /// Writes a value into the engine's settings.
    pub apply: fn(&mut Settings, f64),
}

/// Who may move a parameter.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// Presets hold it, and hosts automate it.
    Sound,
    /// Presets hold it, but it changes the latency and so cannot be automated.
    Latency,
    /// Hosts automate it, and presets leave it alone.
    Action,
}

/// Makes [`Control`], its list and its table out of entries that hold the fields of a [`Spec`].
macro_rules! controls {
    ($($variant:ident { $($field:ident: $value:expr,)+ })+) => {
        /// A parameter.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        #[allow(missing_docs, reason = "`Control::help` describes each")]
        pub enum Control {
            $($variant,)+
        }

        impl Control {
            /// Every parameter, in the order in which hosts list them.
            pub const ALL: &[Self] = &[$(Self::$variant,)+];

            pub(super) fn spec(self) -> &'static Spec {
                static SPECS: [Spec; Control::ALL.len()] = [$(Spec { $($field: $value,)+ },)+];
                &SPECS[self as usize]
            }
        }
    };
}

controls! {
    Circuit {
        id: "circuit",
        name: "Circuit",
        help: "Chooses the interpolator. Fig. 2 keeps every error, Fig. 3 forgets it, and Figs. 4 and 5 heal it",
        role: Role::Sound,
        scale: CIRCUITS.scale(),
        default: CIRCUITS.value("Fig. 4"),
        apply: |settings, value| settings.circuit = CIRCUITS.meaning(value),
    }
    N {
        id: "n",
        name: "N",
        help: "Sets how many samples the circuit makes out of each one. A higher N aliases less",
        role: Role::Sound,
        scale: Scale::Span(Span::new(1.0..=Factor::MAX as f64, "", Taper::Whole)),
        default: 4.0,
        apply: |settings, n| settings.factor = Factor::new(n as usize).unwrap_or_default(),
    }
    Mode {
        id: "mode",
        name: "Mode",
        help: "Chooses what comes before the circuit. Raw is the circuit alone, while Clean and Ultra first raise the rate 4 and 8 times",
        role: Role::Sound,
        scale: MODES.scale(),
        default: MODES.value("Clean"),
        apply: |settings, value| settings.mode = MODES.meaning(value),
    }
    Clock {
        id: "clock",
        name: "Clock",
        help: "Sets the rate at which the circuit reads its input in Raw. Any value from the host's rate up acts as Host",
        role: Role::Sound,
        scale: Scale::Span(Span::new(range::CLOCK_HZ, "Hz", Taper::Log).or_above("Host")),
        default: f64::INFINITY,
        apply: |settings, hz| settings.clock_hz = number(hz),
    }
    WordLength {
        id: "word-length",
        name: "Word Length",
        help: "Sets the width of the circuit's registers. A short word adds rounding noise and clips at full scale",
        role: Role::Sound,
        scale: Scale::Span(Span::new(WORD_BITS, "bits", Taper::Whole).or_above("Full")),
        default: f64::INFINITY,
        apply: |settings, bits| {
            settings.word_length = WordLength::new(bits as u32).unwrap_or(WordLength::FULL);
        },
    }
    Error {
        id: "error",
        name: "Error",
        help: "Sets the size of each fault, as a share of full scale",
        role: Role::Sound,
        scale: Scale::Span(percent(range::ERROR, Taper::Cubic)),
        default: 0.0,
        apply: |settings, percent| settings.error = percent / 100.0,
    }
    ErrorRate {
        id: "error-rate",
        name: "Error Rate",
        help: "Sets how many faults come each second. At Manual, only Inject and MIDI notes make faults",
        role: Role::Sound,
        scale: Scale::Span(Span::new(range::ERROR_RATE_HZ, "Hz", Taper::Log).or_below("Manual")),
        default: 4.0,
        apply: |settings, hz| settings.timing = number(hz).map_or(Timing::Manual, Timing::Hz),
    }
    ErrorSync {
        id: "error-sync",
        name: "Error Sync",
        help: "Puts faults on the host's beat grid instead of at Error Rate",
        role: Role::Sound,
        scale: NOTES.scale(),
        default: NOTES.value("Off"),
        apply: |settings, value| {
            // Parameters are applied in order, so a note overrides Error Rate.
            if let Some(beats) = NOTES.meaning(value) {
                settings.timing = Timing::Beats(beats);
            }
        },
    }
    ErrorPattern {
        id: "error-pattern",
        name: "Error Pattern",
        help: "Chooses whether each fault adds a random amount, always adds, adds and subtracts in turn, or inverts one bit",
        role: Role::Sound,
        scale: PATTERNS.scale(),
        default: PATTERNS.value("Random"),
        apply: |settings, value| settings.pattern = PATTERNS.meaning(value),
    }
    Inject {
        id: "inject",
        name: "Inject",
        help: "Injects one fault of the size that Error sets",
        role: Role::Action,
        scale: SWITCH.scale(),
        default: SWITCH.value("Off"),
        apply: |_, _| {},
    }
    Clear {
        id: "clear",
        name: "Clear",
        help: "Removes the offset that faults have left",
        role: Role::Action,
        scale: SWITCH.scale(),
        default: SWITCH.value("Off"),
        apply: |_, _| {},
    }
    Shape {
        id: "shape",
        name: "Shape",
        help: "Chooses the saturator's curve, which also turns an offset into even harmonics",
        role: Role::Sound,
        scale: SHAPES.scale(),
        default: SHAPES.value("Soft"),
        apply: |settings, value| settings.shape = SHAPES.meaning(value),
    }
    Drive {
        id: "drive",
        name: "Drive",
        help: "Sets the gain into the curve. It has no effect while Shape is Off",
        role: Role::Sound,
        scale: Scale::Span(Span::new(range::DRIVE_DB, "dB", Taper::Linear)),
        default: 6.0,
        apply: |settings, db| settings.drive_db = db as f32,
    }
    AutoGain {
        id: "auto-gain",
        name: "Auto Gain",
        help: "Makes up for Drive, so that a sine at -12 dBFS keeps its level",
        role: Role::Sound,
        scale: SWITCH.scale(),
        default: SWITCH.value("On"),
        apply: |settings, value| settings.auto_gain = SWITCH.meaning(value),
    }
    DcGuard {
        id: "dc-guard",
        name: "DC Guard",
        help: "Keeps any offset from the speakers, with a high-pass at 5 Hz after the curve",
        role: Role::Sound,
        scale: SWITCH.scale(),
        default: SWITCH.value("On"),
        apply: |settings, value| settings.dc_guard = SWITCH.meaning(value),
    }
    Listen {
        id: "listen",
        name: "Listen",
        help: "Chooses what you hear. Error solos what faults and rounding did, and Delta solos all that the effect changes",
        role: Role::Sound,
        scale: LISTENS.scale(),
        default: LISTENS.value("Output"),
        apply: |settings, value| settings.listen = LISTENS.meaning(value),
    }
    Mix {
        id: "mix",
        name: "Mix",
        help: "Sets how much of the output is the effect. The rest is the dry signal",
        role: Role::Sound,
        scale: Scale::Span(percent(range::MIX, Taper::Linear)),
        default: 100.0,
        apply: |settings, percent| settings.mix = (percent / 100.0) as f32,
    }
    Output {
        id: "output",
        name: "Output",
        help: "Sets the gain after Mix and before Ceiling",
        role: Role::Sound,
        scale: Scale::Span(Span::new(range::OUTPUT_DB, "dB", Taper::Linear)),
        default: 0.0,
        apply: |settings, db| settings.output_db = db as f32,
    }
    Bypass {
        id: "bypass",
        name: "Bypass",
        help: "Passes the input unchanged, with the same latency",
        role: Role::Action,
        scale: SWITCH.scale(),
        default: SWITCH.value("Off"),
        apply: |settings, value| settings.bypass = SWITCH.meaning(value),
    }
    Ceiling {
        id: "ceiling",
        name: "Ceiling",
        help: "Sets a level that no output sample passes. It acts last, and turns all channels down together",
        role: Role::Sound,
        scale: Scale::Span(Span::new(range::CEILING_DB, "dB", Taper::Linear).or_above("Off")),
        default: f64::INFINITY,
        apply: |settings, db| settings.ceiling_db = number(db).map(|db| db as f32),
    }
    TruePeak {
        id: "true-peak",
        name: "True Peak",
        help: "Makes Ceiling hold between samples too, and adds latency",
        role: Role::Latency,
        scale: SWITCH.scale(),
        default: SWITCH.value("Off"),
        apply: |settings, value| settings.true_peak = SWITCH.meaning(value),
    }
    Phase {
        id: "phase",
        name: "Phase",
        help: "Chooses the filters. Linear keeps the waveform, and Minimum has almost no latency",
        role: Role::Latency,
        scale: PHASES.scale(),
        default: PHASES.value("Linear"),
        apply: |settings, value| settings.phase = PHASES.meaning(value),
    }
    Knee {
        id: "knee",
        name: "Knee",
        help: "Rounds the corner of the shape Hard. It has no effect on the other shapes",
        role: Role::Sound,
        scale: Scale::Span(percent(range::KNEE, Taper::Linear)),
        default: 0.0,
        apply: |settings, percent| settings.knee = (percent / 100.0) as f32,
    }
    Bias {
        id: "bias",
        name: "Bias",
        help: "Shifts the signal to one side of the curve, for even harmonics. Unlike a fault's offset, it is saved and never heals",
        role: Role::Sound,
        scale: Scale::Span(percent(range::BIAS, Taper::Linear)),
        default: 0.0,
        apply: |settings, percent| settings.bias = (percent / 100.0) as f32,
    }
    Emphasis {
        id: "emphasis",
        name: "Emphasis",
        help: "Tilts the tone before the curve and tilts it back afterwards. Above zero, the bass distorts less",
        role: Role::Sound,
        scale: Scale::Span(Span::new(range::EMPHASIS_DB, "dB", Taper::Linear)),
        default: 0.0,
        apply: |settings, db| settings.emphasis_db = db as f32,
    }
    Divider {
        id: "divider",
        name: "Divider",
        help: "Chooses how a short word is divided by N. Exact keeps the remainder. Truncate drops it as the patent does, which makes Fig. 2 drift",
        role: Role::Sound,
        scale: DIVIDERS.scale(),
        default: DIVIDERS.value("Exact"),
        apply: |settings, value| settings.divider = DIVIDERS.meaning(value),
    }
    Release {
        id: "release",
        name: "Release",
        help: "Sets how slowly Ceiling lets go after a peak. Fast is loudest, and a longer time keeps the bass clean",
        role: Role::Sound,
        scale: Scale::Span(Span::new(range::RELEASE_MS, "ms", Taper::Log).or_below("Fast")),
        default: f64::NEG_INFINITY,
        apply: |settings, ms| settings.release_ms = number(ms).map(|ms| ms as f32),
    }
    UnityGain {
        id: "unity-gain",
        name: "Unity Gain",
        help: "Takes Drive back after the curve, so that whatever is not clipped keeps its level. It overrides Auto Gain",
        role: Role::Sound,
        scale: SWITCH.scale(),
        default: SWITCH.value("Off"),
        apply: |settings, value| settings.unity_gain = SWITCH.meaning(value),
    }
}

const WORD_BITS: RangeInclusive<f64> = WordLength::MIN_BITS as f64..=WordLength::MAX_BITS as f64;

/// The engine's range of shares, shown in per cent.
const fn percent(shares: RangeInclusive<f64>, taper: Taper) -> Span {
    Span::new(*shares.start() * 100.0..=*shares.end() * 100.0, "%", taper)
}

/// `None` at a named end, such as Host.
fn number(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}
