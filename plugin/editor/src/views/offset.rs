//! The offset over the last ten seconds.

use egui::{Align2, Pos2, Rect, pos2, remap_clamp, vec2};
use figure_four_dsp::Circuit;

use super::units::{percent, short};
use crate::canvas::Canvas;
use crate::measure::measurements::Measurements;
use crate::pen::Cut;
use crate::theme::{self, Type};
use figure_four_player::feed::OFFSET_SECONDS;

/// The ranges that the vertical axis chooses from. A finite word's offset reaches 2.
const RANGES: [f64; 8] = [0.001, 0.01, 0.05, 0.1, 0.25, 0.5, 1.0, 2.0];

pub(crate) fn offset(canvas: &Canvas, rect: Rect, measurements: &Measurements) {
    let (title, well) = canvas.pen.panel(rect, "Offset");
    let (pen, number) = (&canvas.pen, percent(measurements.offset));
    pen.text(
        title.right_center() - vec2(3.0, 0.0),
        Align2::RIGHT_CENTER,
        &number,
        Type::Large,
        pen.accent,
    );
    canvas.describe(well, "Offset", &number).on_hover_text("How far faults and rounding have left the circuit's output from its input, as a share of full scale.");
    pen.fill(well, 5.0, theme::WELL);

    let mut area = well.shrink2(vec2(6.0, 3.0));
    let (times, marks) = (area.cut_bottom(13.0, 0.0), area.cut_bottom(6.0, 5.0));
    area.min.y += 7.0;
    area.min.x += 36.0;
    let ticks = measurements.moments.iter().map(|moment| &moment.tick);
    let largest = ticks.clone().map(|tick| tick.offset.abs()).fold(0.0, f64::max);
    let range = match largest {
        ..1e-6 => 1.0,
        _ => RANGES.into_iter().find(|&range| largest <= range).unwrap_or(largest),
    };
    let end = ticks.clone().next_back().map_or(0.0, |tick| tick.time);
    let x =
        |time: f64| remap_clamp((time - end) as f32, -OFFSET_SECONDS as f32..=0.0, area.x_range());
    let y = |offset: f64| area.center().y - (offset / range) as f32 * area.height() / 2.0;

    let limit = short(range * 100.0);
    for (offset, label, color) in [
        (range, format!("+{limit}%"), theme::GRID),
        (0.0, "0".to_owned(), theme::EDGE),
        (-range, format!("−{limit}%"), theme::GRID),
    ] {
        pen.rule(&[pos2(area.left(), y(offset)), pos2(area.right(), y(offset))], 1.0, color);
        pen.text(
            pos2(area.left() - 3.0, y(offset)),
            Align2::RIGHT_CENTER,
            &label,
            Type::Small,
            theme::MUTED,
        );
    }
    for (ago, anchor, label) in [
        (OFFSET_SECONDS, Align2::LEFT_CENTER, "−10 s"),
        (OFFSET_SECONDS / 2.0, Align2::CENTER_CENTER, "−5 s"),
        (0.0, Align2::RIGHT_CENTER, "now"),
    ] {
        pen.rule(
            &[pos2(x(end - ago), area.top()), pos2(x(end - ago), area.bottom())],
            1.0,
            theme::GRID,
        );
        pen.text(pos2(x(end - ago), times.center().y), anchor, label, Type::Small, theme::MUTED);
    }
    pen.bolt(pos2(area.left() - 9.0, marks.bottom() + 2.0), 11.0, theme::FAULT);

    let mut last_mark = f32::MIN;
    for tick in ticks.filter(|tick| tick.faulted) {
        if x(tick.time) - last_mark >= 1.0 {
            last_mark = x(tick.time);
            pen.line(
                [pos2(last_mark, marks.top()), pos2(last_mark, marks.bottom())],
                1.2,
                theme::FAULT,
            );
        }
    }
    let points = measurements
        .moments
        .iter()
        .map(|moment| (moment.circuit, pos2(x(moment.tick.time), y(moment.tick.offset))));
    let stretches = stretches(points);
    for (circuit, stairs) in &stretches {
        let color = theme::accent(*circuit);
        pen.shade(stairs, y(0.0), area.height() / 2.0, color.gamma_multiply(0.4));
        pen.rule(stairs, 2.0, color);
    }
    if let Some((circuit, [.., now])) =
        stretches.last().map(|(circuit, stairs)| (circuit, &stairs[..]))
    {
        pen.disc(*now, 3.5, theme::accent(*circuit));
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
