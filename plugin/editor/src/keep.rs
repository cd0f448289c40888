//! Keep, which moves Fig. 2's offset into Bias. The two meet at the curve, but only Bias is saved.

use egui::Rect;
use figure_four_dsp::{Circuit, Listen, Settings, Shape, WordLength};
use figure_four_params::{Control, Sound};
use figure_four_player::feed::WAVEFORM_SECONDS;

use crate::canvas::Canvas;
use crate::measure::measurements::Measurements;
use crate::measure::shaping::{decibels, gain};
use crate::widgets::{Button, Face};

/// Bias has no finer step.
const LEAST_OFFSET: f64 = 1e-4;
const TIP: &str = "Move the offset into Bias, which sounds the same and is saved with the project. Output makes up for any change of Auto Gain.";

/// Whether an offset stands that a project or a bounce would lack.
pub(crate) fn has_offset(settings: &Settings, measurements: &Measurements) -> bool {
    settings.circuit == Circuit::Fig2 && measurements.offset.abs() >= LEAST_OFFSET
}

pub(crate) fn button(canvas: &mut Canvas, rect: Rect, measurements: &Measurements) {
    let kept = match has_offset(&canvas.settings, measurements) && !canvas.edits.offset_is_leaving {
        true => kept(canvas.sound, measurements.offset, measurements.input_peak(WAVEFORM_SECONDS)),
        false => Err("There is no offset to keep. Inject a fault into Fig. 2 first."),
    };
    let button = Button::new("Keep", kept.err().unwrap_or(TIP)).face(Face::Pad("as Bias"));
    if let (true, Ok(kept)) = (button.enabled(kept.is_ok()).show(canvas, rect), kept) {
        canvas.edits.change_afresh(|sound, _| *sound = kept);
    }
}

/// The sound that needs no offset to do the same to an input with this peak, or why there is none.
fn kept(mut sound: Sound, offset: f64, peak: f32) -> Result<Sound, &'static str> {
    let old = sound.settings();
    if old.shape == Shape::Off {
        return Err("While Shape is Off, an offset changes no tone, and Bias has no effect.");
    } else if old.listen != Listen::Output {
        return Err("To keep the offset, set Listen to Output.");
    } else if old.word_length != WordLength::FULL && offset.abs() + f64::from(peak) > 1.0 {
        return Err("The offset makes the word itself clip, which Bias cannot do.");
    }
    set(&mut sound, Control::Bias, 100.0 * (offset as f32 + old.bias))
        .ok_or("The offset and Bias together lie beyond the range of Bias.")?;
    // Auto Gain allows for Bias, but not for an offset.
    let (dry, wet) = (1.0 - old.mix, old.mix * old.makeup() / sound.settings().makeup());
    set(&mut sound, Control::Mix, 100.0 * wet / (dry + wet));
    set(&mut sound, Control::Output, decibels(gain(old.output_db) * (dry + wet)))
        .ok_or("Output is too near the end of its range to hold the level.")?;
    Ok(sound)
}

/// `None` if the value is out of the control's range.
fn set(sound: &mut Sound, control: Control, value: f32) -> Option<()> {
    sound.set_value(control, value);
    ((sound.value(control) - f64::from(value)).abs() < 0.02).then_some(())
}
