//! How a knob's turning maps to its parameter's position.
//!
//! For most knobs the two are the same. N turns in doublings instead, so that the powers of two lie
//! evenly round its arc, while the host's range stays linear.

use figure_four_dsp::Factor;

use figure_four_params::{Control, Scale};

/// Shift makes a drag or a notch this much finer.
pub(super) const FINE: f32 = 0.1;
/// How many times N doubles over its range.
const DOUBLINGS: f32 = Factor::MAX.ilog2() as f32;
const NOTCH_DB: f64 = 0.5;

/// How far round its arc a knob stands at a position, from 0 to 1.
pub(super) fn turn_at(control: Control, position: f32) -> f32 {
    match control {
        Control::N => (control.scale().value(position) as f32).log2() / DOUBLINGS,
        _ => position,
    }
}

/// The position that a drag to `turn` gives.
pub(super) fn position_at(control: Control, turn: f32, fine: bool) -> f32 {
    let n = |doublings: f32| control.scale().position(doublings.exp2().round().into());
    match (control, fine) {
        (Control::N, true) => n(turn * DOUBLINGS),
        (Control::N, false) => n((turn * DOUBLINGS).round()),
        _ => turn,
    }
}

/// The position after some notches of the wheel or presses of an arrow key.
pub(super) fn stepped(control: Control, position: f32, notches: f32, fine: bool) -> f32 {
    let (scale, fineness) = (control.scale(), if fine { FINE } else { 1.0 });
    let value = scale.value(position);
    match (scale, scale.steps()) {
        _ if control == Control::N && !fine => {
            let from = match notches > 0.0 {
                true => value.log2().floor(),
                false => value.log2().ceil(),
            };
            scale.position((from + f64::from(notches)).exp2())
        }
        (_, Some(steps)) => position + notches / steps as f32,
        (Scale::Span(span), _) if span.unit == "dB" => {
            // Ceiling's Off lies one step above its largest number.
            let step = NOTCH_DB * f64::from(fineness);
            let db = value.min(span.max + step) + f64::from(notches) * step;
            match (db * 100.0).round() / 100.0 {
                db if db > span.max => 1.0,
                db => scale.position(db),
            }
        }
        _ => position + notches * fineness * 0.01,
    }
}

/// The values that are marked round a knob.
pub(super) fn marks(control: Control, is_huge: bool) -> &'static [f64] {
    match control {
        Control::N => &[1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0],
        Control::Drive if is_huge => &[0.0, 6.0, 12.0, 18.0, 24.0, 30.0, 36.0],
        Control::Ceiling if is_huge => &[-24.0, -18.0, -12.0, -6.0, 0.0],
        _ => &[],
    }
}

/// Where a knob's coloured arc starts: at the value that does nothing.
pub(super) fn origin(control: Control) -> f32 {
    match control {
        Control::Output | Control::Bias | Control::Emphasis => control.scale().position(0.0),
        Control::Ceiling => 1.0,
        _ => 0.0,
    }
}
