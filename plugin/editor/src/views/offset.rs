//! The offset over the last ten seconds.

use std::collections::VecDeque;

use egui::{Align2, Pos2, Rect, pos2, remap_clamp, vec2};
use figure_four_dsp::Circuit;

use super::units::{percent, short};
use crate::canvas::Canvas;
use crate::measure::measurements::{Measurements, Moment};
use crate::pen::{Cut, Pen};
use crate::theme::{self, Type};
use figure_four_player::feed::OFFSET_SECONDS;

/// The ranges that the vertical axis chooses from. A finite word's offset reaches 2.
const RANGES: [f64; 8] = [0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0];

/// Turns times and offsets into places.
struct Axes {
    area: Rect,
    /// The time at the right edge, and the offset at the top.
    end: f64,
    range: f64,
}

impl Axes {
    fn fitting(area: Rect, moments: &VecDeque<Moment>) -> Self {
        let largest = moments.iter().map(|moment| moment.tick.offset.abs()).fold(0.0, f64::max);
        let range = match largest {
            ..1e-6 => 1.0,
            _ => RANGES.into_iter().find(|&range| largest <= range).unwrap_or(largest),
        };
        Self { area, end: moments.back().map_or(0.0, |moment| moment.tick.time), range }
    }

    fn x(&self, time: f64) -> f32 {
        remap_clamp((time - self.end) as f32, -OFFSET_SECONDS as f32..=0.0, self.area.x_range())
    }

    fn y(&self, offset: f64) -> f32 {
        self.area.center().y - (offset / self.range) as f32 * self.area.height() / 2.0
    }

    /// Where faults are marked, at least one unit apart.
    fn fault_marks(&self, moments: &VecDeque<Moment>) -> Vec<f32> {
        let faulted = moments.iter().filter(|moment| moment.tick.faulted);
        let mut marks: Vec<f32> = faulted.map(|moment| self.x(moment.tick.time)).collect();
        marks.dedup_by(|next, last| *next - *last < 1.0);
        marks
    }
}

pub(crate) fn offset(canvas: &Canvas, rect: Rect, measurements: &Measurements) {
    let (title, well) = canvas.pen.panel(rect, "Offset");
    let (pen, number) = (&canvas.pen, percent(measurements.offset));
    let corner = title.right_center() - vec2(3.0, 0.0);
    pen.text(corner, Align2::RIGHT_CENTER, &number, Type::Large.colored(pen.accent));
    canvas.describe(well, "Offset", &number).on_hover_text("How far faults and rounding have left the circuit's output from its input, as a share of full scale.");
    pen.fill(well, 5.0, theme::WELL);

    let mut area = well.shrink2(vec2(6.0, 3.0));
    let (times, marks) = (area.cut_bottom(13.0, 0.0), area.cut_bottom(6.0, 5.0));
    area.min += vec2(36.0, 7.0);
    let axes = Axes::fitting(area, &measurements.moments);
    grid(pen, &axes, times);
    pen.bolt(pos2(area.left() - 9.0, marks.bottom() + 2.0), 11.0, theme::FAULT);
    for x in axes.fault_marks(&measurements.moments) {
        pen.line([pos2(x, marks.top()), pos2(x, marks.bottom())], 1.2, theme::FAULT);
    }
    history(pen, &axes, &measurements.moments);
}

fn grid(pen: &Pen, axes: &Axes, times: Rect) {
    let (area, limit) = (axes.area, short(axes.range * 100.0));
    for (offset, label, color) in [
        (axes.range, format!("+{limit}%"), theme::GRID),
        (0.0, "0".to_owned(), theme::EDGE),
        (-axes.range, format!("−{limit}%"), theme::GRID),
    ] {
        let y = axes.y(offset);
        pen.rule(&[pos2(area.left(), y), pos2(area.right(), y)], 1.0, color);
        pen.text(pos2(area.left() - 3.0, y), Align2::RIGHT_CENTER, &label, theme::NOTE);
    }
    for (ago, anchor, label) in [
        (OFFSET_SECONDS, Align2::LEFT_CENTER, "−10 s"),
        (OFFSET_SECONDS / 2.0, Align2::CENTER_CENTER, "−5 s"),
        (0.0, Align2::RIGHT_CENTER, "now"),
    ] {
        let x = axes.x(axes.end - ago);
        pen.rule(&[pos2(x, area.top()), pos2(x, area.bottom())], 1.0, theme::GRID);
        pen.text(pos2(x, times.center().y), anchor, label, theme::NOTE);
    }
}

fn history(pen: &Pen, axes: &Axes, moments: &VecDeque<Moment>) {
    let point = |it: &Moment| (it.circuit, pos2(axes.x(it.tick.time), axes.y(it.tick.offset)));
    let stretches = stretches(moments.iter().map(point));
    for (circuit, stairs) in &stretches {
        let color = theme::accent(*circuit);
        pen.shade(stairs, axes.y(0.0), axes.area.height() / 2.0, color.gamma_multiply(0.4));
        pen.rule(stairs, 2.0, color);
    }
    if let Some((circuit, stairs)) = stretches.last()
        && let Some(&now) = stairs.last()
    {
        pen.disc(now, 3.5, theme::accent(*circuit));
    }
}

/// A staircase through the points, cut wherever the circuit changes. The step at such a change is
/// the new circuit's doing.
fn stretches(points: impl Iterator<Item = (Circuit, Pos2)>) -> Vec<(Circuit, Vec<Pos2>)> {
    let mut stretches: Vec<(Circuit, Vec<Pos2>)> = Vec::new();
    for (circuit, point) in points {
        let Some((before, stairs)) = stretches.last_mut() else {
            stretches.push((circuit, vec![point; 2]));
            continue;
        };
        // The last point is the end of a level line, which grows.
        let last = stairs.len() - 1;
        stairs[last].x = point.x;
        let corner = stairs[last];
        if *before != circuit {
            stretches.push((circuit, vec![corner, point, point]));
        } else if (corner.y - point.y).abs() >= 0.1 {
            stairs.extend([point; 2]);
        }
    }
    stretches
}
