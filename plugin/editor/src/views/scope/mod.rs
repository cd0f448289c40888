//! A few periods at the high rate, as in the patent's Fig. 1.

mod picture;
mod plot;

use egui::{Align2, Id, Rect, Sense};

use super::stepper::{follow_pointer, stepper};
use crate::canvas::Canvas;
use crate::measure::traces::Traces;
use crate::memory::{Memory, Middle};
use crate::pen::Cut;
use crate::theme::{self, Type};
use crate::widgets::{Button, Face};
use picture::Picture;

/// Shows the chosen circuit, or in the Pair view Figs. 4 and 2.
pub(crate) fn scope(canvas: &mut Canvas, rect: Rect, traces: &mut Traces, memory: &mut Memory) {
    let (mut title, mut body) = canvas.pen.panel(rect, "Scope");
    let is_pair = memory.middle == Middle::Pair;
    let (release, overlay) = (title.cut_right(44.0, 3.0), title.cut_right(62.0, 0.0));
    let compare = Button::new("Compare", "Overlay how the other circuits answer the same fault.");
    if !is_pair {
        memory.compare ^= compare.on(memory.compare).show(canvas, overlay);
    }
    let button = Button::new(
        "Live scope",
        "Show the running signal again. The scope holds still at the next fault.",
    );
    if button.face(Face::Text("Live")).enabled(traces.held.is_some()).show(canvas, release) {
        traces.release();
    }
    let mut row = body.cut_bottom(20.0, 3.0);
    views(canvas, row.cut_right(108.0, 6.0), &mut memory.middle);
    let legend = body.cut_bottom(15.0, 2.0);
    let before = traces.cursor();
    stepper(canvas, row, traces);
    let pointer = canvas.pen.interact(canvas.ui, body, Id::unique("scope's cursor"), Sense::DRAG);
    follow_pointer(canvas, &pointer, plot::area(body), traces);
    if traces.cursor() != before {
        // The diagram has been drawn already.
        canvas.ui.request_repaint();
    }

    let pen = &canvas.pen;
    pen.fill(body, 5.0, theme::WELL);
    let Some(picture) = Picture::of(traces, canvas.settings.circuit, memory) else {
        pen.text(body.center(), Align2::CENTER_CENTER, "Waiting for audio", theme::CAPTION);
        return;
    };
    let state = picture.state();
    let color = if picture.fault.is_some() { theme::FAULT } else { theme::MUTED };
    pen.text(title.left_center(), Align2::LEFT_CENTER, &state, Type::Body.colored(color));
    canvas.describe(body, "Scope", &state).on_hover_text("The circuit's outputs between input samples, before the shaper. The vertical scale fits the trace. A replay runs the same inputs and fault through a model of the chosen circuit.");
    plot::draw(&pen.clipped(body), body, &picture, traces.cursor());
    plot::key(pen, legend, &picture);
}

/// The two buttons that give the scope more room. Each goes back to the overview when it is on.
fn views(canvas: &Canvas, rect: Rect, shown: &mut Middle) {
    let choices = [
        (
            Middle::Pair,
            "Fig. 2 beside Fig. 4",
            "2 vs 4",
            "Show both circuits on the same input and fault.",
        ),
        (Middle::Scope, "Large scope", "Large", "Let the scope fill the middle of the window."),
    ];
    for (rect, (middle, name, face, tip)) in rect.columns([1.0; 2], 3.0).into_iter().zip(choices) {
        let is_on = *shown == middle;
        if Button::new(name, tip).face(Face::Text(face)).on(is_on).show(canvas, rect) {
            *shown = if is_on { Middle::Overview } else { middle };
            canvas.ui.request_repaint();
        }
    }
}
