//! The one table of parameters. The plugin, the editor, presets and the command all read it.
//!
//! IDs, ranges and the order of choices are a contract: hosts store automation as positions.

use crate::scale::{Scale, Span, Taper};

/// A parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
#[allow(missing_docs, reason = "`Control::help` describes each")]
pub enum Control {
    Circuit,
    N,
    Mode,
    Clock,
    WordLength,
    Error,
    ErrorRate,
    ErrorSync,
    ErrorPattern,
    Inject,
    Clear,
    Shape,
    Drive,
    AutoGain,
    DcGuard,
    Listen,
    Mix,
    Output,
    Bypass,
}

/// Error Sync's choices after Off: a label and its length in quarter notes.
pub(crate) const NOTE_VALUES: [(&str, f64); 18] = [
    ("1/1 dotted", 6.0),
    ("1/1", 4.0),
    ("1/1 triplet", 8.0 / 3.0),
    ("1/2 dotted", 3.0),
    ("1/2", 2.0),
    ("1/2 triplet", 4.0 / 3.0),
    ("1/4 dotted", 1.5),
    ("1/4", 1.0),
    ("1/4 triplet", 2.0 / 3.0),
    ("1/8 dotted", 0.75),
    ("1/8", 0.5),
    ("1/8 triplet", 1.0 / 3.0),
    ("1/16 dotted", 0.375),
    ("1/16", 0.25),
    ("1/16 triplet", 1.0 / 6.0),
    ("1/32 dotted", 0.1875),
    ("1/32", 0.125),
    ("1/32 triplet", 1.0 / 12.0),
];

const SYNC_LABELS: [&str; NOTE_VALUES.len() + 1] = {
    let mut labels = ["Off"; NOTE_VALUES.len() + 1];
    let mut index = 0;
    while index < NOTE_VALUES.len() {
        labels[index + 1] = NOTE_VALUES[index].0;
        index += 1;
    }
    labels
};

struct Spec {
    id: &'static str,
    name: &'static str,
    scale: Scale,
    default: f64,
    help: &'static str,
}

const SWITCH: Scale = Scale::Choice(&["Off", "On"]);

const fn span(min: f64, max: f64, unit: &'static str, taper: Taper) -> Span {
    Span {
        min,
        max,
        unit,
        taper,
        below: None,
        above: None,
    }
}

/// In the order of [`Control`].
static SPECS: [Spec; Control::COUNT] = [
    Spec {
        id: "circuit",
        name: "Circuit",
        scale: Scale::Choice(&["Fig. 2", "Fig. 3", "Fig. 4", "Fig. 5"]),
        default: 2.0,
        help: "The interpolator: Fig. 2 keeps every error, Fig. 3 forgets it, Figs. 4 and 5 heal it",
    },
    Spec {
        id: "n",
        name: "N",
        scale: Scale::Span(span(1.0, 64.0, "", Taper::Whole)),
        default: 4.0,
        help: "How many samples the circuit makes out of each one",
    },
    Spec {
        id: "mode",
        name: "Mode",
        scale: Scale::Choice(&["Raw", "Clean", "Ultra"]),
        default: 1.0,
        help: "The front end: Raw is the circuit alone, Clean and Ultra raise the rate 4 and 8 times first",
    },
    Spec {
        id: "clock",
        name: "Clock",
        scale: Scale::Span(Span {
            above: Some("Host"),
            ..span(100.0, 48_000.0, "Hz", Taper::Log)
        }),
        default: f64::INFINITY,
        help: "The circuit's input rate in Raw; from the host rate up it acts as Host",
    },
    Spec {
        id: "word-length",
        name: "Word Length",
        scale: Scale::Span(Span {
            above: Some("Full"),
            ..span(8.0, 24.0, "bits", Taper::Whole)
        }),
        default: f64::INFINITY,
        help: "The width of the registers; short words truncate, and Fig. 2 drifts",
    },
    Spec {
        id: "error",
        name: "Error",
        scale: Scale::Span(span(0.0, 100.0, "%", Taper::Cubic)),
        default: 0.0,
        help: "The size of each fault, as a share of full scale",
    },
    Spec {
        id: "error-rate",
        name: "Error Rate",
        scale: Scale::Span(Span {
            below: Some("Manual"),
            ..span(0.1, 2000.0, "Hz", Taper::Log)
        }),
        default: 4.0,
        help: "Faults a second; at Manual only Inject and MIDI notes make them",
    },
    Spec {
        id: "error-sync",
        name: "Error Sync",
        scale: Scale::Choice(&SYNC_LABELS),
        default: 0.0,
        help: "Puts faults on the host's beat grid instead of at Error Rate",
    },
    Spec {
        id: "error-pattern",
        name: "Error Pattern",
        scale: Scale::Choice(&["Random", "Positive", "Alternate", "Bit Flip"]),
        default: 0.0,
        help: "What faults do: add a random amount, always add, add and subtract in turn, or invert one bit",
    },
    Spec {
        id: "inject",
        name: "Inject",
        scale: SWITCH,
        default: 0.0,
        help: "Injects one fault of the size that Error sets",
    },
    Spec {
        id: "clear",
        name: "Clear",
        scale: SWITCH,
        default: 0.0,
        help: "Removes the offset that faults have left",
    },
    Spec {
        id: "shape",
        name: "Shape",
        scale: Scale::Choice(&["Off", "Soft", "Hard", "Fold"]),
        default: 1.0,
        help: "The saturator's curve, which turns an offset into even harmonics",
    },
    Spec {
        id: "drive",
        name: "Drive",
        scale: Scale::Span(span(0.0, 36.0, "dB", Taper::Linear)),
        default: 6.0,
        help: "Gain into the curve; no effect when Shape is Off",
    },
    Spec {
        id: "auto-gain",
        name: "Auto Gain",
        scale: SWITCH,
        default: 1.0,
        help: "Makes up for Drive, so that a sine at -12 dBFS keeps its level",
    },
    Spec {
        id: "dc-guard",
        name: "DC Guard",
        scale: SWITCH,
        default: 1.0,
        help: "A high-pass at 5 Hz after the shaper, which keeps the offset from the speakers",
    },
    Spec {
        id: "listen",
        name: "Listen",
        scale: Scale::Choice(&["Output", "Error", "Delta"]),
        default: 0.0,
        help: "Error solos what faults and rounding did; Delta solos all that the effect changes",
    },
    Spec {
        id: "mix",
        name: "Mix",
        scale: Scale::Span(span(0.0, 100.0, "%", Taper::Linear)),
        default: 100.0,
        help: "The share of the effect against the dry signal",
    },
    Spec {
        id: "output",
        name: "Output",
        scale: Scale::Span(span(-24.0, 12.0, "dB", Taper::Linear)),
        default: 0.0,
        help: "Gain after the mix",
    },
    Spec {
        id: "bypass",
        name: "Bypass",
        scale: SWITCH,
        default: 0.0,
        help: "Passes the input unchanged, with the same latency",
    },
];

impl Control {
    pub(crate) const COUNT: usize = Self::ALL.len();

    /// Every parameter, in signal order.
    pub const ALL: &[Self] = &[
        Self::Circuit,
        Self::N,
        Self::Mode,
        Self::Clock,
        Self::WordLength,
        Self::Error,
        Self::ErrorRate,
        Self::ErrorSync,
        Self::ErrorPattern,
        Self::Inject,
        Self::Clear,
        Self::Shape,
        Self::Drive,
        Self::AutoGain,
        Self::DcGuard,
        Self::Listen,
        Self::Mix,
        Self::Output,
        Self::Bypass,
    ];

    fn spec(self) -> &'static Spec {
        &SPECS[self as usize]
    }

    /// The parameter with this ID or name, whatever its letter case, spaces and dashes.
    pub fn named(name: &str) -> Option<Self> {
        let name = crate::scale::fold(name);
        let mut all = Self::ALL.iter().copied();
        all.find(|control| crate::scale::fold(control.id()) == name)
    }

    /// The kebab-case ID in saved states, presets and flags.
    pub fn id(self) -> &'static str {
        self.spec().id
    }

    /// The name that hosts show.
    pub fn name(self) -> &'static str {
        self.spec().name
    }

    /// What it does, in one sentence with no full stop.
    pub fn help(self) -> &'static str {
        self.spec().help
    }

    /// Its values and their texts.
    pub fn scale(self) -> &'static Scale {
        &self.spec().scale
    }

    /// Its value in a new instance.
    pub fn default_value(self) -> f64 {
        self.spec().default
    }

    /// False for Inject, Clear and Bypass, which presets leave alone.
    pub fn is_sound(self) -> bool {
        !matches!(self, Self::Inject | Self::Clear | Self::Bypass)
    }
}
