//! The shaper's curve, and the point on it that the offset has moved the signal to.

use egui::{Align2, Rect, pos2, vec2};
use figure_four_dsp::Shape;

use super::units::percent;
use crate::editor::canvas::Canvas;
use crate::editor::signals::{METER_FLOOR_DB, Signals};
use crate::editor::theme::{self, Type};

/// How far both axes go either side of zero.
const REACH: f32 = 1.2;

pub(in crate::editor) fn curve(canvas: &Canvas, rect: Rect, signals: &Signals) {
    let (_, well) = canvas.pen.panel(rect, "Curve");
    canvas.pen.fill(well, 5.0, theme::WELL);
    let state = format!("Operating point at {}", percent(signals.offset));
    canvas.describe(well, "Shaper curve", &state).on_hover_text(
        "Output against input. The signal swings over the bold part, around the dot. An offset moves the dot, and the lopsided swing makes even harmonics.",
    );

    let (pen, area) = (canvas.pen.clipped(well), well.shrink(6.0));
    let shape = canvas.settings.shape;
    let gain = if shape == Shape::Off {
        1.0
    } else {
        10f32.powf(canvas.settings.drive_db / 20.0)
    };
    let at = |input: f32| {
        area.center() + vec2(input, -shape.apply(input * gain)) * area.size() / (2.0 * REACH)
    };
    let stretch = |from: f32, to: f32| {
        let (from, to) = (from.clamp(-REACH, REACH), to.clamp(-REACH, REACH));
        // Fold at full drive has two dozen cycles to follow.
        let steps = ((to - from) * (24.0 + 3.0 * gain)).ceil().max(1.0);
        (0..=steps as usize).map(move |step| at(from + (to - from) * step as f32 / steps))
    };

    let centre = area.center();
    pen.rule(
        &[pos2(well.left(), centre.y), pos2(well.right(), centre.y)],
        1.0,
        theme::GRID,
    );
    pen.rule(
        &[pos2(centre.x, well.top()), pos2(centre.x, well.bottom())],
        1.0,
        theme::GRID,
    );
    pen.text(
        pos2(centre.x - 4.0, well.top() + 3.0),
        Align2::RIGHT_TOP,
        "out",
        Type::Small,
        theme::MUTED,
    );
    pen.text(
        pos2(well.right() - 5.0, centre.y + 2.0),
        Align2::RIGHT_TOP,
        "in",
        Type::Small,
        theme::MUTED,
    );
    pen.line(stretch(-REACH, REACH), 1.2, theme::MUTED);

    let offset = signals.offset as f32;
    let level_db = signals.meters[0].loudest_db();
    if level_db > METER_FLOOR_DB {
        let swing = 10f32.powf(level_db / 20.0);
        let band = at(offset - swing).x..=at(offset + swing).x;
        pen.fill(
            Rect::from_x_y_ranges(band, well.y_range()),
            0.0,
            pen.accent.gamma_multiply(0.07),
        );
        pen.line(stretch(offset - swing, offset + swing), 2.6, pen.accent);
    }
    let point = at(offset.clamp(-REACH, REACH));
    pen.dashes(
        [pos2(point.x, centre.y), point],
        [2.0, 2.0],
        1.0,
        theme::TEXT,
    );
    pen.disc(point, 5.5, theme::WELL);
    pen.disc(point, 4.0, theme::TEXT);
}
