//! A few periods at the high rate, as in the patent's Fig. 1.

use egui::{Align2, Pos2, Rect, pos2, remap, vec2};
use figure_four_dsp::{CAPTURE_PERIODS, Capture, Circuit};

use super::units::{duration, percent};
use crate::editor::canvas::Canvas;
use crate::editor::measure::traces::{Traces, replay, trigger};
use crate::editor::pen::{Cut, Pen};
use crate::editor::theme::{self, Type};
use crate::editor::widgets::{Button, Face};

/// The least range of the vertical axis, so that rounding at Full does not fill it.
const MIN_RANGE: f32 = 1e-4;

/// Each circuit's overlay has its own dashes as well as its own colour.
fn dashes(circuit: Circuit) -> [f32; 2] {
    match circuit {
        Circuit::Fig2 => [7.0, 3.0],
        Circuit::Fig3 => [1.5, 2.0],
        Circuit::Fig4 => [12.0, 2.0],
        Circuit::Fig5 => [3.5, 3.5],
    }
}

pub(in crate::editor) fn scope(
    canvas: &mut Canvas,
    rect: Rect,
    traces: &mut Traces,
    compare: &mut bool,
) {
    let (mut title, mut body) = canvas.pen.panel(rect, "Scope");
    let (release, overlay) = (title.cut_right(44.0, 3.0), title.cut_right(62.0, 0.0));
    *compare ^= Button::new(
        "Compare",
        "Overlay how the other circuits answer the same fault.",
    )
    .on(*compare)
    .show(canvas, overlay);
    let button = Button::new(
        "Live scope",
        "The scope holds the latest fault. Let go of it until the next.",
    );
    if button
        .face(Face::Text("Live"))
        .enabled(traces.held.is_some())
        .show(canvas, release)
    {
        traces.held = None;
    }
    let pen = &canvas.pen;
    let legend = body.cut_bottom(31.0, 5.0);
    pen.fill(body, 5.0, theme::WELL);
    let chosen = canvas.patch.settings.circuit;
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
        if fault.is_some() {
            theme::FAULT
        } else {
            theme::MUTED
        },
    );
    canvas.describe(body, "Scope", &state).on_hover_text("The circuit's outputs between input samples, before the shaper. The vertical scale fits the trace. A replay runs the same inputs and fault through a model of the chosen circuit.");
    let others = Circuit::ALL
        .into_iter()
        .filter(|&circuit| *compare && fault.is_some() && circuit != chosen);
    let overlays: Vec<_> = others
        .map(|circuit| (circuit, replay(capture, circuit)))
        .collect();
    plot(
        &pen.clipped(body),
        body,
        capture,
        (chosen, &outputs),
        &overlays,
    );
    key(pen, legend, chosen, &overlays);
    if fault.is_none() {
        pen.text(
            legend.left_bottom() + vec2(3.0, -1.0),
            Align2::LEFT_BOTTOM,
            "The next fault will be caught and held here.",
            Type::Small,
            theme::MUTED,
        );
    }
}

fn plot(
    pen: &Pen,
    well: Rect,
    capture: &Capture,
    (chosen, real): (Circuit, &[f64]),
    overlays: &[(Circuit, Vec<f64>)],
) {
    let n = capture.factor.get();
    let inputs: Vec<_> = [capture.periods[0].last_input]
        .into_iter()
        .chain(capture.periods.iter().map(|period| period.input))
        .collect();
    let values = inputs
        .iter()
        .chain(real)
        .chain(overlays.iter().flat_map(|(_, outputs)| outputs));
    let (low, high) = values.fold((f32::MAX, f32::MIN), |(low, high), &value| {
        (low.min(value as f32), high.max(value as f32))
    });
    let (middle, half) = ((low + high) / 2.0, (high - low).max(MIN_RANGE) / 2.0);
    let area = Rect::from_min_max(well.min + vec2(12.0, 24.0), well.max - vec2(12.0, 12.0));
    let at = |clock: usize, value: f64| {
        let x = remap(
            clock as f32,
            0.0..=(CAPTURE_PERIODS * n) as f32,
            area.x_range(),
        );
        pos2(
            x,
            area.center().y - (value as f32 - middle) / half * area.height() / 2.0,
        )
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

    let ideal: Vec<_> = inputs
        .iter()
        .enumerate()
        .map(|(period, &input)| at(period * n, input))
        .collect();
    for point in &ideal {
        pen.rule(
            &[
                pos2(point.x, well.top() + 18.0),
                pos2(point.x, well.bottom()),
            ],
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
    for (circuit, outputs) in overlays {
        pen.dashes(
            stairs(outputs),
            dashes(*circuit),
            1.2,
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
        real.iter()
            .enumerate()
            .for_each(|(clock, &value)| pen.disc(at(clock, value), 2.5, own));
    }
    ideal
        .iter()
        .for_each(|&point| pen.ring(point, 4.0, 1.3, theme::TEXT));

    let span = format!("Period {}", duration(1.0 / capture.f0_hz));
    pen.text(
        well.right_top() + vec2(-6.0, 3.0),
        Align2::RIGHT_TOP,
        &span,
        Type::Small,
        theme::MUTED,
    );
    let range = format!(
        "Height {}",
        percent(f64::from(2.0 * half)).trim_start_matches('+')
    );
    pen.text(
        well.left_top() + vec2(6.0, 3.0),
        Align2::LEFT_TOP,
        &range,
        Type::Small,
        theme::MUTED,
    );
}

fn key(pen: &Pen, mut rect: Rect, chosen: Circuit, overlays: &[(Circuit, Vec<f64>)]) {
    rect.min.x += 3.0;
    let [input, ideal, output] = rect.cut_top(15.0, 1.0).columns([1.0; 3], 0.0);
    let label = |rect: Rect, text: &str| {
        pen.text(
            rect.left_center() + vec2(25.0, 0.0),
            Align2::LEFT_CENTER,
            text,
            Type::Small,
            theme::MUTED,
        );
        [rect.left_center(), rect.left_center() + vec2(20.0, 0.0)]
    };
    pen.ring(
        label(input, "Input")[0] + vec2(10.0, 0.0),
        4.0,
        1.3,
        theme::TEXT,
    );
    pen.rule(
        &label(ideal, "Ideal line"),
        1.0,
        theme::TEXT.gamma_multiply(0.75),
    );
    let sample = label(output, &format!("Fig. {} output", chosen.figure()));
    pen.rule(&sample, 2.0, theme::accent(chosen));
    for (rect, (circuit, _)) in rect.columns([1.0; 3], 0.0).into_iter().zip(overlays) {
        pen.dashes(
            label(rect, &format!("Fig. {}", circuit.figure())),
            dashes(*circuit),
            1.2,
            theme::accent(*circuit),
        );
    }
}
