//! A few periods at the high rate, as in the patent's Fig. 1.

use egui::{Align2, Id, Pos2, Rect, Sense, pos2, remap, vec2};
use figure_four_dsp::{CAPTURE_PERIODS, Capture, Circuit};

use super::stepper::{follow_pointer, stepper};
use super::units::{duration, percent};
use crate::canvas::Canvas;
use crate::measure::traces::{Traces, replay, trigger};
use crate::memory::{Memory, Middle};
use crate::pen::{Cut, Pen};
use crate::theme::{self, Type};
use crate::widgets::{Button, Face};

/// The least range of the vertical axis, so that rounding at Full does not fill it.
const MIN_RANGE: f32 = 1e-4;

/// Each circuit's overlay has its own dashes as well as its own colour.
fn dashes(circuit: Circuit) -> [f32; 2] {
    match circuit {
        Circuit::Fig2 => [7.0, 3.0],
        Circuit::Fig3 => [2.0, 2.5],
        Circuit::Fig4 => [12.0, 2.0],
        Circuit::Fig5 => [3.5, 3.5],
    }
}

/// Shows the chosen circuit, or in the Pair view Figs. 4 and 2.
pub(crate) fn scope(canvas: &mut Canvas, rect: Rect, traces: &mut Traces, memory: &mut Memory) {
    let (mut title, mut body) = canvas.pen.panel(rect, "Scope");
    let is_pair = memory.middle == Middle::Pair;
    let (release, overlay) = (title.cut_right(44.0, 3.0), title.cut_right(62.0, 0.0));
    let compare = Button::new("Compare", "Overlay how the other circuits answer the same fault.");
    if !is_pair {
        memory.compare ^= compare.on(memory.compare).show(canvas, overlay);
    }
    let button =
        Button::new("Live scope", "The scope holds the latest fault. Let go of it until the next.");
    if button.face(Face::Text("Live")).enabled(traces.held.is_some()).show(canvas, release) {
        traces.release();
    }
    let mut row = body.cut_bottom(20.0, 3.0);
    views(canvas, row.cut_right(108.0, 6.0), &mut memory.middle);
    let legend = body.cut_bottom(15.0, 2.0);
    let before = traces.cursor();
    stepper(canvas, row, traces);
    let pointer = canvas.pen.interact(canvas.ui, body, Id::unique("scope's cursor"), Sense::DRAG);
    follow_pointer(canvas, &pointer, plot_area(body), traces);
    if traces.cursor() != before {
        // The diagram has been drawn already.
        canvas.ui.request_repaint();
    }

    let pen = &canvas.pen;
    pen.fill(body, 5.0, theme::WELL);
    let Some((capture, outputs, replayed)) = traces.shown() else {
        pen.text(
            body.center(),
            Align2::CENTER_CENTER,
            "Waiting for audio",
            Type::Body,
            theme::MUTED,
        );
        return;
    };

    let (chosen, outputs, replayed) = match is_pair {
        true => (Circuit::Fig4, replay(capture, Circuit::Fig4), true),
        false => (canvas.settings.circuit, outputs, replayed),
    };
    let fault = traces.held.as_ref().and_then(trigger);
    let state = match fault {
        None if replayed => "Replay".to_owned(),
        None => "Live".to_owned(),
        Some(0.0) => "Held: fault cut to 0".to_owned(),
        Some(amount) if replayed => format!("Replay: {} fault", percent(amount)),
        Some(amount) => format!("Held: {} fault", percent(amount)),
    };
    pen.text(
        title.left_center(),
        Align2::LEFT_CENTER,
        &state,
        Type::Body,
        if fault.is_some() { theme::FAULT } else { theme::MUTED },
    );
    canvas.describe(body, "Scope", &state).on_hover_text("The circuit's outputs between input samples, before the shaper. The vertical scale fits the trace. A replay runs the same inputs and fault through a model of the chosen circuit.");
    let others = Circuit::ALL.into_iter().filter(|&circuit| match is_pair {
        true => circuit == Circuit::Fig2,
        false => memory.compare && fault.is_some() && circuit != chosen,
    });
    let overlays: Vec<_> = others.map(|circuit| (circuit, replay(capture, circuit))).collect();
    plot(&pen.clipped(body), body, capture, (chosen, &outputs), &overlays, traces.cursor());
    key(pen, legend, chosen, &overlays);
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

fn plot_area(well: Rect) -> Rect {
    Rect::from_min_max(well.min + vec2(12.0, 24.0), well.max - vec2(12.0, 10.0))
}

fn plot(
    pen: &Pen,
    well: Rect,
    capture: &Capture,
    (chosen, real): (Circuit, &[f64]),
    overlays: &[(Circuit, Vec<f64>)],
    cursor: Option<usize>,
) {
    let n = capture.interpolator.factor.get();
    let inputs: Vec<_> = [capture.periods[0].last_input]
        .into_iter()
        .chain(capture.periods.iter().map(|period| period.input))
        .collect();
    let values = inputs.iter().chain(real).chain(overlays.iter().flat_map(|(_, outputs)| outputs));
    let (low, high) = values.fold((f32::MAX, f32::MIN), |(low, high), &value| {
        (low.min(value as f32), high.max(value as f32))
    });
    let (middle, half) = ((low + high) / 2.0, (high - low).max(MIN_RANGE) / 2.0);
    let area = plot_area(well);
    let at = |clock: usize, value: f64| {
        let x = remap(clock as f32, 0.0..=(CAPTURE_PERIODS * n) as f32, area.x_range());
        pos2(x, area.center().y - (value as f32 - middle) / half * area.height() / 2.0)
    };
    // Narrower steps than this could not be told from a line.
    let stepped = area.width() / real.len() as f32 >= 2.0;
    let stairs = |outputs: &[f64]| -> Vec<Pos2> {
        let mut corners: Vec<_> = outputs
            .iter()
            .enumerate()
            .flat_map(|(clock, &value)| [at(clock, value), at(clock + usize::from(stepped), value)])
            .collect();
        corners.dedup();
        corners
    };

    let ideal: Vec<_> =
        inputs.iter().enumerate().map(|(period, &input)| at(period * n, input)).collect();
    for point in &ideal {
        pen.rule(
            &[pos2(point.x, well.top() + 18.0), pos2(point.x, well.bottom())],
            1.0,
            theme::GRID,
        );
    }
    for (period, (clock, _)) in capture
        .periods
        .iter()
        .enumerate()
        .filter_map(|(index, period)| Some((index, period.fault?)))
    {
        let x = at(period * n + clock, 0.0).x;
        pen.rule(
            &[pos2(x, well.top() + 16.0), pos2(x, well.bottom())],
            1.0,
            theme::FAULT.gamma_multiply(0.35),
        );
        pen.bolt(pos2(x, well.top() + 9.0), 12.0, theme::FAULT);
    }
    pen.line(ideal.iter().copied(), 1.0, theme::TEXT.gamma_multiply(0.75));
    // A lone rival is as bold as the circuit that it is set against.
    let width = if overlays.len() == 1 { 2.0 } else { 1.2 };
    for (circuit, outputs) in overlays {
        pen.dashes(
            stairs(outputs),
            dashes(*circuit),
            width,
            theme::accent(*circuit).gamma_multiply(0.9),
        );
    }
    let own = theme::accent(chosen);
    match stepped {
        true => pen.rule(&stairs(real), 2.0, own),
        false => pen.line(stairs(real), 2.0, own),
    }
    // Closer than this, the dots would only thicken the line.
    if area.width() / real.len() as f32 >= 5.0 {
        real.iter().enumerate().for_each(|(clock, &value)| pen.disc(at(clock, value), 2.5, own));
    }
    ideal.iter().for_each(|&point| pen.ring(point, 4.0, 1.3, theme::TEXT));
    if let Some(clock) = cursor {
        let [left, right] = [clock, clock + 1].map(|clock| at(clock, 0.0).x);
        let band = Rect::from_x_y_ranges(left..=right, well.top() + 18.0..=well.bottom());
        pen.fill(band, 0.0, theme::TEXT.gamma_multiply(0.1));
        pen.rule(&[band.left_top(), band.left_bottom()], 1.0, theme::TEXT);
        pen.ring(at(clock, real[clock]), 5.5, 2.0, own);
    }

    let span = format!("Period {}", duration(1.0 / capture.f0_hz));
    pen.text(
        well.right_top() + vec2(-6.0, 3.0),
        Align2::RIGHT_TOP,
        &span,
        Type::Small,
        theme::MUTED,
    );
    let range = format!("Height {}", percent(f64::from(2.0 * half)).trim_start_matches('+'));
    pen.text(well.left_top() + vec2(6.0, 3.0), Align2::LEFT_TOP, &range, Type::Small, theme::MUTED);
}

fn key(pen: &Pen, mut rect: Rect, chosen: Circuit, overlays: &[(Circuit, Vec<f64>)]) {
    rect.min.x += 3.0;
    let mut label = |text: &str| {
        let left = rect.cut_left(pen.width(text, Type::Small) + 16.0, 5.0).left_center();
        pen.text(left + vec2(16.0, 0.0), Align2::LEFT_CENTER, text, Type::Small, theme::MUTED);
        [left, left + vec2(13.0, 0.0)]
    };
    pen.ring(label("Input")[0] + vec2(7.0, 0.0), 4.0, 1.3, theme::TEXT);
    pen.rule(&label("Ideal"), 1.0, theme::TEXT.gamma_multiply(0.75));
    let name = |circuit: Circuit| format!("Fig. {}", circuit.figure());
    pen.rule(&label(&name(chosen)), 2.0, theme::accent(chosen));
    for &(circuit, _) in overlays {
        pen.dashes(label(&name(circuit)), dashes(circuit), 1.2, theme::accent(circuit));
    }
}
