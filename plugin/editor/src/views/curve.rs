//! The shaper's curve, and the point on it that Bias and the offset have moved the signal to.

use egui::{Align2, Rect, pos2, vec2};
use figure_four_dsp::Shape;

use super::units::percent;
use crate::canvas::Canvas;
use crate::measure::measurements::{METER_FLOOR_DB, Measurements};
use crate::measure::shaping::{self, drive, gain, operating_point};
use crate::theme;

/// How far the output axis goes either side of zero, and the input axis at most.
const REACH: f32 = 1.2;
/// At a high Drive the input axis ends at this many times Hard's corner, so the bend stays in view.
const DRIVEN_REACH: f32 = 3.0;
/// The swing is the peak over this long, so that it stands still between the hits of a beat.
const SWING_SECONDS: f64 = 0.75;

pub(crate) fn curve(canvas: &Canvas, rect: Rect, measurements: &Measurements) {
    let (title, well) = canvas.pen.panel(rect, "Curve");
    canvas.pen.fill(well, 5.0, theme::WELL);
    let settings = &canvas.settings;
    let (rest, drive) = (operating_point(settings, measurements.offset), drive(settings));
    let state = format!("Operating point at {}", percent(rest.into()));
    canvas.describe(well, "Shaper curve", &state).on_hover_text(
        "Output against input. The signal swings over the bold part, around the dot. Bias or an offset moves the dot, and the lopsided swing makes even harmonics.",
    );
    if settings.bias != 0.0 {
        let (at, bias) = (title.right_center() - vec2(3.0, 0.0), percent(settings.bias.into()));
        canvas.pen.text(at, Align2::RIGHT_CENTER, &format!("Bias {bias}"), theme::NOTE);
    }

    let (pen, area) = (canvas.pen.clipped(well), well.shrink(6.0));
    let reach = match settings.shape {
        Shape::Soft | Shape::Hard => (DRIVEN_REACH / drive).max(REACH * rest.abs()).min(REACH),
        Shape::Off | Shape::Fold => REACH,
    };
    let at = |input: f32| {
        let share = vec2(input / reach, -shaping::curve(settings, input) / REACH);
        area.center() + share * area.size() / 2.0
    };
    let stretch = |from: f32, to: f32| {
        let (from, to) = (from.clamp(-reach, reach), to.clamp(-reach, reach));
        // Fold at full drive has two dozen cycles to follow.
        let steps = ((to - from) * (60.0 / reach + 3.0 * drive)).ceil().max(1.0);
        (0..=steps as usize).map(move |step| at(from + (to - from) * step as f32 / steps))
    };

    let centre = area.center();
    pen.rule(&[pos2(well.left(), centre.y), pos2(well.right(), centre.y)], 1.0, theme::GRID);
    pen.rule(&[pos2(centre.x, well.top()), pos2(centre.x, well.bottom())], 1.0, theme::GRID);
    pen.text(pos2(centre.x - 4.0, well.top() + 3.0), Align2::RIGHT_TOP, "out", theme::NOTE);
    pen.text(pos2(well.right() - 5.0, centre.y + 2.0), Align2::RIGHT_TOP, "in", theme::NOTE);
    if reach < 1.0 {
        let (corner, end) = (well.max - vec2(5.0, 3.0), format!("±{:.0} %", reach * 100.0));
        pen.text(corner, Align2::RIGHT_BOTTOM, &end, theme::NOTE);
    }
    pen.line(stretch(-reach, reach), 1.2, theme::MUTED);

    let swing = measurements.input_peak(SWING_SECONDS).min(4.0);
    if swing > gain(METER_FLOOR_DB) {
        let band = at(rest - swing).x..=at(rest + swing).x;
        pen.fill(Rect::from_x_y_ranges(band, well.y_range()), 0.0, pen.accent.gamma_multiply(0.07));
        pen.line(stretch(rest - swing, rest + swing), 2.6, pen.accent);
    }
    let point = at(rest.clamp(-reach, reach));
    pen.dashes([pos2(point.x, centre.y), point], [2.0, 2.0], 1.0, theme::TEXT);
    pen.disc(point, 5.5, theme::WELL);
    pen.disc(point, 4.0, theme::TEXT);
}
