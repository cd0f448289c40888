//! The Work arrangement: the clipper and its levels, from Drive on the left to Ceiling on the right.

use egui::{Rect, Vec2, vec2};

use super::strip;
use crate::canvas::Canvas;
use crate::measure::measurements::Measurements;
use crate::pen::Cut;
use crate::theme::{GAP, Type};
use crate::views::{self, Leveller, Matcher};
use crate::widgets::{knob, segments, toggle};
use figure_four_params::Control;

/// The controls of the sound that only this arrangement has.
pub const OWN_CONTROLS: &[Control] = &[
    Control::Emphasis,
    Control::Phase,
    Control::Bias,
    Control::Knee,
    Control::Ceiling,
    Control::TruePeak,
    Control::Release,
    Control::UnityGain,
];

const SIDE_WIDTH: f32 = 196.0;
const RELEASE_SIZE: Vec2 = vec2(64.0, 96.0);

pub fn show(
    canvas: &mut Canvas,
    mut rest: Rect,
    measurements: &mut Measurements,
    buttons: (&mut Matcher, &mut Leveller),
) {
    let bottom = rest.cut_bottom(strip::HEIGHT, GAP);
    let (mut left, mut right) =
        (rest.cut_left(SIDE_WIDTH, GAP), rest.cut_right(SIDE_WIDTH + RELEASE_SIZE.x, GAP));
    let knob_height = (rest.height() * 0.56).round().min(270.0);

    let (title, mut body) = canvas.pen.panel(left.cut_top(knob_height, GAP), "Drive");
    let unity = body.cut_top(20.0, 0.0);
    knob(canvas, body, Control::Drive, "", Type::Huge);
    toggle(canvas, title, Control::AutoGain, "Auto Gain");
    toggle(canvas, unity, Control::UnityGain, "Unity Gain");
    views::curve(canvas, left, measurements);

    let (title, mut body) = canvas.pen.panel(right.cut_top(knob_height, GAP), "Ceiling");
    let release = body.cut_right(RELEASE_SIZE.x, 0.0).cut_bottom(RELEASE_SIZE.y, 0.0);
    knob(canvas, body, Control::Ceiling, "", Type::Huge);
    knob(canvas, release, Control::Release, "Release", Type::Body);
    toggle(canvas, title, Control::TruePeak, "True Peak");
    views::loudness(canvas, right, measurements, buttons);

    views::readouts(canvas, rest.cut_bottom(76.0, GAP), &mut measurements.readings);
    views::waveform(canvas, rest, measurements);
    other_controls(canvas, bottom);
}

fn other_controls(canvas: &mut Canvas, rect: Rect) {
    let [input, oversampler, shaper, output] =
        strip::panels(canvas, rect, [128.0, 284.0, 284.0, 260.0]);

    let (_, body) = canvas.pen.panel(input, "Input");
    knob(canvas, body, Control::Emphasis, "Emphasis", Type::Body);

    let (_, body) = canvas.pen.panel(oversampler, "Oversampler");
    let [phase, mode, n] = body.columns([1.0; 3], 6.0);
    segments(canvas, phase, Control::Phase, "Phase");
    segments(canvas, mode, Control::Mode, "Mode");
    knob(canvas, n, Control::N, "N", Type::Body);

    let (_, body) = canvas.pen.panel(shaper, "Shaper");
    let [bias, shape, knee] = body.columns([72.0, 62.0, 72.0], 3.0);
    knob(canvas, bias, Control::Bias, "Bias", Type::Body);
    segments(canvas, shape, Control::Shape, "Shape");
    knob(canvas, knee, Control::Knee, "Knee", Type::Body);

    strip::output(canvas, output);
}
