//! The Patent arrangement: the circuits and their faults.

use egui::Rect;
use figure_four_dsp::Circuit;

use super::strip;
use crate::canvas::Canvas;
use crate::measure::measurements::Measurements;
use crate::memory::{Memory, Middle};
use crate::pen::Cut;
use crate::theme::{GAP, Type};
use crate::tour::Tour;
use crate::widgets::{circuits, knob, pad, segments, toggle};
use crate::{keep, views};
use figure_four_params::Control;

/// The controls of the sound that only this arrangement has.
pub const OWN_CONTROLS: &[Control] = &[
    Control::Circuit,
    Control::Clock,
    Control::WordLength,
    Control::Divider,
    Control::Error,
    Control::ErrorRate,
    Control::ErrorSync,
    Control::ErrorPattern,
];

pub fn show(
    canvas: &mut Canvas,
    mut rest: Rect,
    measurements: &mut Measurements,
    tour: &mut Tour,
    memory: &mut Memory,
) {
    let bottom = rest.cut_bottom(strip::HEIGHT, GAP);
    main_controls(canvas, rest.cut_left(216.0, GAP), measurements);
    other_controls(canvas, bottom, measurements);
    if !memory.tour_dismissed && tour.show(canvas, rest.cut_top(44.0, GAP), measurements) {
        memory.tour_dismissed = true;
    }

    match memory.middle {
        Middle::Overview => overview(canvas, rest, measurements, memory),
        Middle::Scope => views::scope(canvas, rest, &mut measurements.traces, memory),
        Middle::Pair => {
            let diagrams = rest.cut_top(190.0, GAP).columns([1.0; 2], GAP);
            for (rect, rival) in diagrams.into_iter().zip([Circuit::Fig2, Circuit::Fig4]) {
                views::circuit(canvas, rect, measurements, Some(rival));
            }
            views::scope(canvas, rest, &mut measurements.traces, memory);
        }
    }
}

fn overview(
    canvas: &mut Canvas,
    mut rest: Rect,
    measurements: &mut Measurements,
    memory: &mut Memory,
) {
    let [mut lower, spectrum] =
        rest.cut_bottom((rest.height() * 0.42).round(), GAP).columns([0.57, 0.43], GAP);
    let [circuit, scope] = rest.columns([0.57, 0.43], GAP);
    let curve = lower.cut_right((lower.width() * 0.35).round(), GAP);
    views::circuit(canvas, circuit, measurements, None);
    views::scope(canvas, scope, &mut measurements.traces, memory);
    views::curve(canvas, curve, measurements);
    views::offset(canvas, lower, measurements);
    views::spectrum(canvas, spectrum, measurements);
}

fn main_controls(canvas: &mut Canvas, rect: Rect, measurements: &Measurements) {
    let (_, mut body) = canvas.pen.panel(rect, "Circuit");
    let [inject, clear, keep] = body.cut_bottom(58.0, 12.0).columns([88.0, 52.0, 52.0], 4.0);
    let [n, error] =
        body.cut_bottom((body.height() * 0.39).round().min(150.0), 12.0).columns([1.0; 2], GAP);
    circuits(canvas, body);
    knob(canvas, n, Control::N, "N", Type::Large);
    knob(canvas, error, Control::Error, "Error", Type::Large);
    let caption = match canvas.sound.value(Control::Error) {
        0.0 => "raise Error first",
        _ => "one fault",
    };
    pad(canvas, inject, Control::Inject, caption);
    pad(canvas, clear, Control::Clear, "offset");
    keep::button(canvas, keep, measurements);
}

fn other_controls(canvas: &mut Canvas, rect: Rect, measurements: &mut Measurements) {
    let [converter, faults, shaper, output, meters] =
        strip::panels(canvas, rect, [234.0, 240.0, 166.0, 224.0, 84.0]);

    let (title, body) = canvas.pen.panel(converter, "Converter");
    let [mode, clock, word] = body.columns([62.0, 72.0, 78.0], 3.0);
    segments(canvas, mode, Control::Mode, "Mode");
    knob(canvas, clock, Control::Clock, "Clock", Type::Body);
    knob(canvas, word, Control::WordLength, "Word Length", Type::Body);
    toggle(canvas, title, Control::Divider, "Exact Divider");

    let (_, body) = canvas.pen.panel(faults, "Faults");
    let [rate, sync, pattern] = body.columns([68.0, 78.0, 72.0], 3.0);
    knob(canvas, rate, Control::ErrorRate, "Rate", Type::Body);
    knob(canvas, sync, Control::ErrorSync, "Sync", Type::Body);
    segments(canvas, pattern, Control::ErrorPattern, "Pattern");

    let (title, body) = canvas.pen.panel(shaper, "Shaper");
    let [shape, drive] = body.columns([62.0, 85.0], 3.0);
    segments(canvas, shape, Control::Shape, "Shape");
    knob(canvas, drive, Control::Drive, "Drive", Type::Body);
    toggle(canvas, title, Control::AutoGain, "Auto Gain");

    strip::output(canvas, output);
    views::meters(canvas, meters, measurements);
}
