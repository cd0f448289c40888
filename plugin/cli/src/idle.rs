//! Finds the flags that can have no effect beside the other settings.

use figure_four_dsp::{self as dsp, Timing};
use figure_four_params::{Control, Sound};

const NEEDS_SHAPE: &str = "it needs a --shape other than off";

/// Why moving `control` would change nothing in this sound, if that is so.
pub fn reason(control: Control, sound: &Sound) -> Option<&'static str> {
    use Control::*;

    let settings = sound.settings();
    let (timing, shape) = (settings.timing, settings.shape);
    let is_full = settings.word_length == dsp::WordLength::FULL;
    // The dry signal follows a low Clock's delay, which depends on the circuit.
    let is_at_host = settings.clock_hz.is_none();
    let is_linear = shape == dsp::Shape::Off && is_full && settings.error == 0.0 && is_at_host;
    Some(match control {
        Clock if settings.mode != dsp::Mode::Raw => "it needs --mode raw",
        ErrorRate | ErrorSync | ErrorPattern if settings.error == 0.0 => "it needs --error",
        ErrorRate if matches!(timing, Timing::Beats(_)) => "--error-sync times the faults instead",
        Error | ErrorPattern if timing == Timing::Manual => {
            "it needs --error-sync, or an --error-rate other than manual"
        }
        Divider if is_full => "it needs a --word-length from 8 to 24",
        Divider if settings.circuit == dsp::Circuit::Fig3 => "Fig. 3 always divides exactly",
        Divider if settings.factor.get() == 1 => "it needs an -n above 1",
        Knee if shape != dsp::Shape::Hard => "it needs --shape hard",
        Drive | AutoGain | Bias if shape == dsp::Shape::Off => NEEDS_SHAPE,
        Emphasis if is_linear => NEEDS_SHAPE,
        TruePeak | Release if settings.ceiling_db.is_none() => "it needs --ceiling",
        Clock | Phase | Mix | Output | Ceiling | TruePeak | Release => return None,
        _ if settings.mix == 0.0 && is_at_host => "it needs a --mix above 0",
        _ => return None,
    })
}

/// Why the tempo would change nothing in this sound, if that is so.
pub fn tempo_reason(sound: &Sound) -> Option<&'static str> {
    match sound.settings().timing {
        Timing::Beats(_) => reason(Control::ErrorSync, sound),
        _ => Some("it needs --error-sync"),
    }
}
