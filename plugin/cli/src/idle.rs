//! Finds the flags that can have no effect beside the other settings.

use figure_four::{Control, Sound};
use figure_four_dsp::{self as dsp, Timing};

/// Why moving `control` would change nothing in this sound, if that is so.
pub fn reason(control: Control, sound: &Sound) -> Option<&'static str> {
    use Control::*;

    let settings = sound.settings();
    let (timing, shape) = (settings.timing, settings.shape);
    Some(match control {
        Clock if settings.mode != dsp::Mode::Raw => "it needs --mode raw",
        ErrorRate | ErrorSync | ErrorPattern if settings.error == 0.0 => "it needs --error",
        ErrorRate if matches!(timing, Timing::Beats(_)) => "--error-sync times the faults instead",
        Error | ErrorPattern if timing == Timing::Manual => {
            "it needs --error-sync, or an --error-rate other than manual"
        }
        Drive | AutoGain if shape == dsp::Shape::Off => "it needs a --shape other than off",
        Circuit | N | Mode | WordLength | Error | ErrorRate | ErrorSync | ErrorPattern | Shape
        | Drive | AutoGain | DcGuard
            if settings.mix == 0.0 =>
        {
            "it needs a --mix above 0"
        }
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
