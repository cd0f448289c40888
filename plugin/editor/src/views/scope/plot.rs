//! Paints the scope's picture.

use egui::{Align2, Pos2, Rect, pos2, remap, vec2};
use figure_four_dsp::Circuit;

use super::picture::{Picture, Trace};
use crate::pen::{Cut, Pen};
use crate::theme::{self, Type};
use crate::views::units::{duration, percent};

/// Each circuit's overlay has its own dashes as well as its own colour.
fn dashes(circuit: Circuit) -> [f32; 2] {
    match circuit {
        Circuit::Fig2 => [7.0, 3.0],
        Circuit::Fig3 => [2.0, 2.5],
        Circuit::Fig4 => [12.0, 2.0],
        Circuit::Fig5 => [3.5, 3.5],
    }
}

/// The part of the well that the traces fill.
pub(super) fn area(well: Rect) -> Rect {
    Rect::from_min_max(well.min + vec2(12.0, 24.0), well.max - vec2(12.0, 10.0))
}

/// Turns clocks and values into places.
struct Axes {
    area: Rect,
    clocks: f32,
    middle: f32,
    reach: f32,
}

impl Axes {
    fn x(&self, clock: usize) -> f32 {
        remap(clock as f32, 0.0..=self.clocks, self.area.x_range())
    }

    fn at(&self, clock: usize, value: f64) -> Pos2 {
        let height = (value as f32 - self.middle) / self.reach * self.area.height() / 2.0;
        pos2(self.x(clock), self.area.center().y - height)
    }

    /// Narrower steps than this could not be told from a line.
    fn shows_steps(&self) -> bool {
        self.area.width() / self.clocks >= 2.0
    }

    /// Closer than this, dots would only thicken the line.
    fn shows_dots(&self) -> bool {
        self.area.width() / self.clocks >= 5.0
    }

    fn stairs(&self, trace: &Trace) -> Vec<Pos2> {
        let width = usize::from(self.shows_steps());
        let step =
            |(clock, &value): (usize, &f64)| [clock, clock + width].map(|it| self.at(it, value));
        let mut corners: Vec<_> = trace.outputs.iter().enumerate().flat_map(step).collect();
        corners.dedup();
        corners
    }
}

pub(super) fn draw(pen: &Pen, well: Rect, picture: &Picture, cursor: Option<usize>) {
    let (chosen, (middle, reach)) = (&picture.chosen, picture.range());
    let axes = Axes { area: area(well), clocks: chosen.outputs.len() as f32, middle, reach };
    let upright = |x: f32, inset: f32| [pos2(x, well.top() + inset), pos2(x, well.bottom())];

    let ideal: Vec<_> = picture.inputs().map(|(clock, input)| axes.at(clock, input)).collect();
    ideal.iter().for_each(|point| pen.rule(&upright(point.x, 18.0), 1.0, theme::GRID));
    for x in picture.faulty_clocks().map(|clock| axes.x(clock)) {
        pen.rule(&upright(x, 16.0), 1.0, theme::FAULT.gamma_multiply(0.35));
        pen.bolt(pos2(x, well.top() + 9.0), 12.0, theme::FAULT);
    }
    pen.line(ideal.iter().copied(), 1.0, theme::TEXT.gamma_multiply(0.75));
    traces(pen, &axes, picture);
    ideal.iter().for_each(|&point| pen.ring(point, 4.0, 1.3, theme::TEXT));
    if let Some(clock) = cursor {
        let (left, right) = (upright(axes.x(clock), 18.0), upright(axes.x(clock + 1), 18.0));
        pen.fill(Rect::from_min_max(left[0], right[1]), 0.0, theme::TEXT.gamma_multiply(0.1));
        pen.rule(&left, 1.0, theme::TEXT);
        pen.ring(axes.at(clock, chosen.outputs[clock]), 5.5, 2.0, theme::accent(chosen.circuit));
    }

    let period = format!("Period {}", duration(1.0 / picture.capture.f0_hz));
    pen.text(well.right_top() + vec2(-6.0, 3.0), Align2::RIGHT_TOP, &period, theme::NOTE);
    let height = format!("Height {}", percent(f64::from(2.0 * reach)).trim_start_matches('+'));
    pen.text(well.left_top() + vec2(6.0, 3.0), Align2::LEFT_TOP, &height, theme::NOTE);
}

fn traces(pen: &Pen, axes: &Axes, Picture { chosen, overlays, .. }: &Picture) {
    // A lone rival is as bold as the circuit that it is set against.
    let width = if overlays.len() == 1 { 2.0 } else { 1.2 };
    for trace in overlays {
        let color = theme::accent(trace.circuit).gamma_multiply(0.9);
        pen.dashes(axes.stairs(trace), dashes(trace.circuit), width, color);
    }
    let color = theme::accent(chosen.circuit);
    match axes.shows_steps() {
        true => pen.rule(&axes.stairs(chosen), 2.0, color),
        false => pen.line(axes.stairs(chosen), 2.0, color),
    }
    for (clock, &value) in chosen.outputs.iter().enumerate().filter(|_| axes.shows_dots()) {
        pen.disc(axes.at(clock, value), 2.5, color);
    }
}

pub(super) fn key(pen: &Pen, mut rect: Rect, Picture { chosen, overlays, .. }: &Picture) {
    rect.min.x += 3.0;
    let mut label = |text: &str| {
        let left = rect.cut_left(pen.width(text, Type::Small) + 16.0, 5.0).left_center();
        pen.text(left + vec2(16.0, 0.0), Align2::LEFT_CENTER, text, theme::NOTE);
        [left, left + vec2(13.0, 0.0)]
    };
    pen.ring(label("Input")[0] + vec2(7.0, 0.0), 4.0, 1.3, theme::TEXT);
    pen.rule(&label("Ideal"), 1.0, theme::TEXT.gamma_multiply(0.75));
    let name = |circuit: Circuit| format!("Fig. {}", circuit.figure());
    pen.rule(&label(&name(chosen.circuit)), 2.0, theme::accent(chosen.circuit));
    for &Trace { circuit, .. } in overlays {
        pen.dashes(label(&name(circuit)), dashes(circuit), 1.2, theme::accent(circuit));
    }
}
