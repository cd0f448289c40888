//! Where each control stands: the main five, then the rest by stage in signal order.

use egui::{Rect, vec2};

use super::app::{GAP, Stage};
use super::pen::Cut;
use super::theme::{self, Type};
use super::widgets::{circuits, knob, pad, segments, toggle};
use crate::Control;

pub(super) fn main(stage: &mut Stage, rect: Rect) {
    let (_, mut body) = stage.pen.panel(rect, "Circuit");
    let [inject, clear] = body.cut_bottom(58.0, 12.0).columns([1.0; 2], GAP);
    let [n, error] = body
        .cut_bottom((body.height() * 0.39).round().min(150.0), 12.0)
        .columns([1.0; 2], GAP);
    circuits(stage, body);
    knob(stage, n, Control::N, "N", Type::Large);
    knob(stage, error, Control::Error, "Error", Type::Large);
    let no_error = stage.sound.value(Control::Error) == 0.0;
    pad(
        stage,
        inject,
        Control::Inject,
        if no_error {
            "raise Error first"
        } else {
            "one fault"
        },
    );
    pad(stage, clear, Control::Clear, "the offset");
}

pub(super) fn stages(stage: &mut Stage, rect: Rect) {
    let panels = rect.columns([234.0, 240.0, 166.0, 224.0], GAP);
    let [converter, faults, shaper, output] = panels;

    let [mode, clock, word] = stage
        .pen
        .panel(converter, "Converter")
        .1
        .columns([62.0, 72.0, 78.0], 3.0);
    segments(stage, mode, Control::Mode, "Mode");
    knob(stage, clock, Control::Clock, "Clock", Type::Body);
    knob(stage, word, Control::WordLength, "Word Length", Type::Body);

    let [rate, sync, pattern] = stage
        .pen
        .panel(faults, "Faults")
        .1
        .columns([68.0, 78.0, 72.0], 3.0);
    knob(stage, rate, Control::ErrorRate, "Rate", Type::Body);
    knob(stage, sync, Control::ErrorSync, "Sync", Type::Body);
    segments(stage, pattern, Control::ErrorPattern, "Pattern");

    let (title, body) = stage.pen.panel(shaper, "Shaper");
    let [shape, drive] = body.columns([62.0, 85.0], 3.0);
    segments(stage, shape, Control::Shape, "Shape");
    knob(stage, drive, Control::Drive, "Drive", Type::Body);
    toggle(stage, title, Control::AutoGain);

    let (title, body) = stage.pen.panel(output, "Output");
    let [listen, mix, level] = body.columns([62.0, 70.0, 70.0], 3.0);
    toggle(stage, title, Control::DcGuard);
    segments(stage, listen, Control::Listen, "Listen");
    knob(stage, mix, Control::Mix, "Mix", Type::Body);
    knob(stage, level, Control::Output, "Output", Type::Body);

    for panel in panels {
        stage.pen.arrow_head(
            panel.right_center() + vec2(GAP - 1.0, 0.0),
            vec2(1.0, 0.0),
            GAP - 2.0,
            theme::MUTED.gamma_multiply(0.7),
        );
    }
}
