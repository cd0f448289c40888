//! Peak meters for input and output, with clip lights.

use egui::{Align2, Id, Rect, Role, Sense, WidgetInfo, pos2, remap_clamp, vec2};

use crate::canvas::Canvas;
use crate::measure::measurements::{METER_FLOOR_DB, Measurements};
use crate::pen::Cut;
use crate::theme;

pub(crate) fn meters(canvas: &mut Canvas, rect: Rect, measurements: &mut Measurements) {
    let pen = &canvas.pen;
    let (_, body) = pen.panel(rect, "");
    let mut body = body.with_min_y(rect.top() + 8.0);
    let [input, scale, output] = body.columns([22.0, 24.0, 22.0], 0.0);
    body.min.y += 17.0;
    body.max.y -= 15.0;
    let y = |db: f32| remap_clamp(db, METER_FLOOR_DB..=0.0, body.bottom()..=body.top());
    for (db, label) in [(0.0, "0"), (-20.0, "−20"), (-40.0, "−40")] {
        pen.text(pos2(scale.center().x, y(db)), Align2::CENTER_CENTER, label, theme::NOTE);
    }

    let columns = [(input, "In", "Input", theme::MUTED), (output, "Out", "Output", pen.accent)];
    for ((mut column, caption, name, color), meter) in
        columns.into_iter().zip(&mut measurements.meters)
    {
        let light = column.cut_top(13.0, 0.0).shrink2(vec2(2.0, 0.0));
        let response = pen.interact(canvas.ui, light, Id::unique(("clip", name)), Sense::click());
        response.widget_info(|| {
            WidgetInfo::selected(Role::Button, true, meter.clipped, format!("{name} clip light"))
        });
        meter.clipped &= !response
            .on_hover_text("Lights when a sample passes 0 dBFS. Click to reset.")
            .clicked();
        pen.fill(light, 3.0, if meter.clipped { theme::FAULT } else { theme::WELL });
        if meter.clipped {
            pen.text(light.center(), Align2::CENTER_CENTER, "!", theme::BADGE);
        }

        let bars = Rect::from_x_y_ranges(light.x_range(), body.y_range());
        let peak = format!("{:.1} dBFS", meter.loudest_db());
        canvas.describe(bars, &format!("{name} level"), &peak).on_hover_text(peak);
        for (bar, level_db) in bars.columns([1.0; 2], 2.0).into_iter().zip(meter.level_db) {
            pen.fill(bar, 2.0, theme::WELL);
            if level_db > METER_FLOOR_DB {
                pen.fill(bar.with_min_y(y(level_db)), 2.0, color);
            }
        }
        for db in [-10.0, -20.0, -30.0, -40.0, -50.0] {
            pen.rule(&[pos2(bars.left(), y(db)), pos2(bars.right(), y(db))], 1.0, theme::PANEL);
        }
        pen.text(
            column.center_bottom() + vec2(0.0, 1.0),
            Align2::CENTER_BOTTOM,
            caption,
            theme::NOTE,
        );
    }
}
