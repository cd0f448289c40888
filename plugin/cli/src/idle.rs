//! Says why a flag can have no effect beside the other settings.

use figure_four_dsp::Timing;
use figure_four_params::{Control, Idle, Sound};

/// Why moving `control` would change nothing in this sound, if that is so. `injects` says whether
/// Inject is ever pressed.
pub fn reason(control: Control, sound: &Sound, injects: bool) -> Option<&'static str> {
    Some(match Idle::of(control, &sound.settings(), injects)? {
        Idle::Bypassed => "the effect is bypassed",
        Idle::Dry => "it needs a --mix above 0",
        Idle::NoCeiling => "it needs --ceiling",
        Idle::NotRaw => "it needs --mode raw",
        Idle::NoError => "it needs --error",
        Idle::Synced => "--error-sync times the faults instead",
        Idle::NoFaults => {
            "it needs --inject-at, --error-sync, or an --error-rate other than manual"
        }
        Idle::NotFig2 => "it needs --circuit 2",
        Idle::FullWord => "it needs a --word-length from 8 to 24",
        Idle::Fig3 => "Fig. 3 always divides exactly",
        Idle::NoDivision => "it needs an -n above 1",
        Idle::NoShape => "it needs a --shape other than off",
        Idle::NotHard => "it needs --shape hard",
        Idle::Unity => "it needs --unity-gain off",
    })
}

/// Why the tempo would change nothing in this sound, if that is so.
pub fn tempo_reason(sound: &Sound) -> Option<&'static str> {
    match sound.settings().timing {
        Timing::Beats(_) => reason(Control::ErrorSync, sound, false),
        _ => Some("it needs --error-sync"),
    }
}
