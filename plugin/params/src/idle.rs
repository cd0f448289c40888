//! Why a control has no effect beside the other settings. The window dims such a control, and the
//! command warns of its flag.

use figure_four_dsp::{Circuit, Mode, Phase, Settings, Shape, Timing, WordLength};

use crate::Control;

/// The setting that keeps a control from having any effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Idle {
    /// Bypass is on.
    Bypassed,
    /// Mix is at 0 %.
    Dry,
    /// Ceiling is Off.
    NoCeiling,
    /// Mode is not Raw.
    NotRaw,
    /// Error is at 0 %.
    NoError,
    /// Error Sync times the faults.
    Synced,
    /// Error Rate is Manual, and nothing will inject a fault.
    NoFaults,
    /// The circuit keeps no offset.
    NotFig2,
    /// Word Length is Full.
    FullWord,
    /// Fig. 3 has no divider.
    Fig3,
    /// A division by an N of 1 leaves no remainder.
    NoDivision,
    /// Shape is Off.
    NoShape,
    /// Shape is not Hard.
    NotHard,
    /// Unity Gain takes the place of Auto Gain.
    Unity,
}

impl Idle {
    /// Why moving `control` would change no sample, if that is so. The latency may still change.
    /// `can_inject` says whether faults can come on request, as they can in the window.
    pub fn of(control: Control, settings: &Settings, can_inject: bool) -> Option<Self> {
        use Control as C;
        let is_full = settings.word_length == WordLength::FULL;
        let has_curve = settings.shape != Shape::Off;
        let has_clock = settings.clock_hz.is_some();
        let is_minimum = settings.phase == Phase::Minimum;
        Some(match control {
            // Phase sets the latency, which Bypass keeps.
            C::Bypass | C::Phase => return None,
            _ if settings.bypass => Self::Bypassed,
            C::TruePeak | C::Release if settings.ceiling_db.is_none() => Self::NoCeiling,
            C::Mix | C::Output | C::Ceiling | C::TruePeak | C::Release => return None,
            C::Clock if settings.mode != Mode::Raw => Self::NotRaw,
            // In minimum phase the dry signal passes the filters, except at a low Clock.
            C::Clock if is_minimum => return None,
            C::Mode if is_minimum && has_clock => return None,
            _ if settings.mix == 0.0 => Self::Dry,
            C::ErrorRate | C::ErrorSync | C::ErrorPattern | C::Inject if settings.error == 0.0 => {
                Self::NoError
            }
            C::ErrorRate if matches!(settings.timing, Timing::Beats(_)) => Self::Synced,
            C::Error | C::ErrorPattern if settings.timing == Timing::Manual && !can_inject => {
                Self::NoFaults
            }
            C::Clear if settings.circuit != Circuit::Fig2 => Self::NotFig2,
            C::Divider if is_full => Self::FullWord,
            C::Divider if settings.circuit == Circuit::Fig3 => Self::Fig3,
            C::Divider if settings.factor.get() == 1 => Self::NoDivision,
            C::Knee if settings.shape != Shape::Hard => Self::NotHard,
            C::Drive | C::AutoGain | C::UnityGain | C::Bias if !has_curve => Self::NoShape,
            C::AutoGain if settings.unity_gain => Self::Unity,
            // With nothing between them, the tilt and its inverse cancel.
            C::Emphasis if !has_curve && is_full && settings.error == 0.0 && !has_clock => {
                Self::NoShape
            }
            _ => return None,
        })
    }
}
