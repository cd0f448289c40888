//! The labels of each choice, paired with what they mean to the engine.
//!
//! Hosts store a choice as its position, so a released list can neither grow nor change its order.

use figure_four_dsp::{Circuit, Divider, Listen, Mode, Pattern, Phase, Shape};

use crate::Scale;

/// The entries of a list.
pub(super) struct Choices<T, const N: usize> {
    labels: [&'static str; N],
    meanings: [T; N],
}

impl<T: Copy, const N: usize> Choices<T, N> {
    const fn new(entries: [(&'static str, T); N]) -> Self {
        let (mut labels, mut meanings) = ([""; N], [entries[0].1; N]);
        let mut index = 0;
        while index < N {
            (labels[index], meanings[index]) = entries[index];
            index += 1;
        }
        Self { labels, meanings }
    }

    pub const fn scale(&'static self) -> Scale {
        Scale::Choice(&self.labels)
    }

    /// The parameter's value for a label. In the table, an unknown label stops the build.
    pub const fn value(&self, label: &str) -> f64 {
        let mut index = 0;
        while !self.labels[index].eq_ignore_ascii_case(label) {
            index += 1;
        }
        index as f64
    }

    /// What a parameter's value means to the engine.
    pub fn meaning(&self, value: f64) -> T {
        self.meanings[(value as usize).min(N - 1)]
    }
}

pub(super) static SWITCH: Choices<bool, 2> = Choices::new([("Off", false), ("On", true)]);

pub(super) static CIRCUITS: Choices<Circuit, 4> = Choices::new([
    ("Fig. 2", Circuit::Fig2),
    ("Fig. 3", Circuit::Fig3),
    ("Fig. 4", Circuit::Fig4),
    ("Fig. 5", Circuit::Fig5),
]);

pub(super) static MODES: Choices<Mode, 3> =
    Choices::new([("Raw", Mode::Raw), ("Clean", Mode::Clean), ("Ultra", Mode::Ultra)]);

/// Each note's length in quarter notes.
pub(super) static NOTES: Choices<Option<f64>, 19> = Choices::new([
    ("Off", None),
    ("1/1 dotted", Some(6.0)),
    ("1/1", Some(4.0)),
    ("1/1 triplet", Some(8.0 / 3.0)),
    ("1/2 dotted", Some(3.0)),
    ("1/2", Some(2.0)),
    ("1/2 triplet", Some(4.0 / 3.0)),
    ("1/4 dotted", Some(1.5)),
    ("1/4", Some(1.0)),
    ("1/4 triplet", Some(2.0 / 3.0)),
    ("1/8 dotted", Some(0.75)),
    ("1/8", Some(0.5)),
    ("1/8 triplet", Some(1.0 / 3.0)),
    ("1/16 dotted", Some(0.375)),
    ("1/16", Some(0.25)),
    ("1/16 triplet", Some(1.0 / 6.0)),
    ("1/32 dotted", Some(0.1875)),
    ("1/32", Some(0.125)),
    ("1/32 triplet", Some(1.0 / 12.0)),
]);

pub(super) static PATTERNS: Choices<Pattern, 4> = Choices::new([
    ("Random", Pattern::Random),
    ("Positive", Pattern::Positive),
    ("Alternate", Pattern::Alternate),
    ("Bit Flip", Pattern::BitFlip),
]);

pub(super) static SHAPES: Choices<Shape, 4> = Choices::new([
    ("Off", Shape::Off),
    ("Soft", Shape::Soft),
    ("Hard", Shape::Hard),
    ("Fold", Shape::Fold),
]);

pub(super) static LISTENS: Choices<Listen, 3> =
    Choices::new([("Output", Listen::Output), ("Error", Listen::Error), ("Delta", Listen::Delta)]);

pub(super) static PHASES: Choices<Phase, 2> =
    Choices::new([("Linear", Phase::Linear), ("Minimum", Phase::Minimum)]);

pub(super) static DIVIDERS: Choices<Divider, 2> =
    Choices::new([("Truncate", Divider::Truncate), ("Exact", Divider::Exact)]);
