//! What a VST3 host's positions and points mean.

use figure_four_params::Control;
use figure_four_player::{Action, Event};

/// A line is played as moves this far apart, which the engine's glide of 20 ms joins up.
const MOVE_FRAMES: usize = 64;

/// The parameter's own position for one of the host's. VST3 gives each step an equal share of the
/// travel, and each step's own position lies in its share. One that is not finite stays so.
pub(super) fn position(control: Control, host_position: f64) -> f32 {
    if !host_position.is_finite() {
        return f32::NAN;
    }
    let position = host_position.clamp(0.0, 1.0);
    match control.scale().steps() {
        Some(steps) => ((position * (steps + 1) as f64) as usize).min(steps) as f32 / steps as f32,
        None => position as f32,
    }
}

/// The next move on the way from one point of a knob's automation to the next, unless that is the
/// point itself. The first line of a block starts on the frame before it.
///
/// `from` is where the last move was, as the number of frames up to and including it, and its
/// position.
pub(super) fn move_towards(from: (usize, f32), point: Event) -> Option<Event> {
    let ((done, start), Action::Move(control, end)) = (from, point.action) else {
        return None;
    };
    // On one grid, the moves of several knobs share their frames.
    let frame = (done / MOVE_FRAMES + 1) * MOVE_FRAMES - 1;
    let is_line = control.scale().steps().is_none() && start != end && frame < point.frame;
    is_line.then(|| {
        let share = (frame + 1 - done) as f32 / (point.frame + 1 - done) as f32;
        let action = Action::Move(control, start + (end - start) * share);
        Event { frame, action }
    })
}
