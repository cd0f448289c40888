//! Where each control stands: the main five, then the rest in a strip, in signal order.

use egui::{Rect, vec2};

use super::canvas::Canvas;
use super::pen::Cut;
use super::theme::{self, GAP, Type};
use super::widgets::{circuits, knob, pad, segments, toggle};
use crate::Control;

pub(super) fn main(canvas: &mut Canvas, rect: Rect) {
    let (_, mut body) = canvas.pen.panel(rect, "Circuit");
    let [inject, clear] = body.cut_bottom(58.0, 12.0).columns([1.0; 2], GAP);
    let [n, error] = body
        .cut_bottom((body.height() * 0.39).round().min(150.0), 12.0)
        .columns([1.0; 2], GAP);
    circuits(canvas, body);
    knob(canvas, n, Control::N, "N", Type::Large);
    knob(canvas, error, Control::Error, "Error", Type::Large);
    let no_error = canvas.sound.value(Control::Error) == 0.0;
    pad(
        canvas,
        inject,
        Control::Inject,
        if no_error {
            "raise Error first"
        } else {
            "one fault"
        },
    );
    pad(canvas, clear, Control::Clear, "the offset");
}

pub(super) fn strip(canvas: &mut Canvas, rect: Rect) {
    let panels = rect.columns([234.0, 240.0, 166.0, 224.0], GAP);
    let [converter, faults, shaper, output] = panels;

    let [mode, clock, word] = canvas
        .pen
        .panel(converter, "Converter")
        .1
        .columns([62.0, 72.0, 78.0], 3.0);
    segments(canvas, mode, Control::Mode, "Mode");
    knob(canvas, clock, Control::Clock, "Clock", Type::Body);
    knob(canvas, word, Control::WordLength, "Word Length", Type::Body);

    let [rate, sync, pattern] = canvas
        .pen
        .panel(faults, "Faults")
        .1
        .columns([68.0, 78.0, 72.0], 3.0);
    knob(canvas, rate, Control::ErrorRate, "Rate", Type::Body);
    knob(canvas, sync, Control::ErrorSync, "Sync", Type::Body);
    segments(canvas, pattern, Control::ErrorPattern, "Pattern");

    let (title, body) = canvas.pen.panel(shaper, "Shaper");
    let [shape, drive] = body.columns([62.0, 85.0], 3.0);
    segments(canvas, shape, Control::Shape, "Shape");
    knob(canvas, drive, Control::Drive, "Drive", Type::Body);
    toggle(canvas, title, Control::AutoGain);

    let (title, body) = canvas.pen.panel(output, "Output");
    let [listen, mix, level] = body.columns([62.0, 70.0, 70.0], 3.0);
    toggle(canvas, title, Control::DcGuard);
    segments(canvas, listen, Control::Listen, "Listen");
    knob(canvas, mix, Control::Mix, "Mix", Type::Body);
    knob(canvas, level, Control::Output, "Output", Type::Body);

    for panel in panels {
        canvas.pen.arrow_head(
            panel.right_center() + vec2(GAP - 1.0, 0.0),
            vec2(1.0, 0.0),
            GAP - 2.0,
            theme::MUTED.gamma_multiply(0.7),
        );
    }
}
