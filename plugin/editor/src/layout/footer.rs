//! The bottom bar: the rates or a warning, the test tone's switch, and the corner that resizes.

use egui::{CursorIcon, Id, Rect, Role, Sense, Vec2, ViewportCommand, WidgetInfo, pos2, vec2};

use crate::canvas::Canvas;
use crate::measure::measurements::Measurements;
use crate::memory::{MAX_SIZE, MIN_SIZE};
use crate::pen::Cut;
use crate::warning::Warning;
use crate::widgets::Button;
use crate::{browser, theme, views};

pub fn show(
    canvas: &mut Canvas,
    rect: Rect,
    measurements: &Measurements,
    warning: &mut Warning,
    now: f64,
) {
    let mut rest = rect.shrink2(vec2(0.0, 4.0));
    // The corner that resizes takes the far right.
    rest.max.x -= 12.0;
    let tone = rest.cut_right(76.0, 8.0).shrink2(vec2(0.0, 2.0));
    if warning.update(canvas, measurements, now) {
        warning.show(canvas, rest);
    } else {
        browser::about(canvas, views::rates(canvas, rest));
    }

    let on = canvas.edits.tone_is_on();
    let button = Button::new(
        "Test tone",
        "Play a 220 Hz sine at −12 dBFS in place of the input. It is not saved, and stops when the window closes.",
    );
    if button.on(on).show(canvas, tone) {
        canvas.edits.switch_tone(!on);
    }
}

/// A corner to drag, since many hosts give a plugin's window no border.
pub fn resize_corner(canvas: &Canvas, rect: Rect, window: Vec2) {
    let id = Id::unique("resize");
    let response = canvas
        .pen
        .interact(canvas.ui, rect, id, Sense::DRAG)
        .on_hover_cursor(CursorIcon::ResizeNwSe);
    response.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Resize"));
    if response.drag_started() {
        canvas.ui.data_mut(|data| data.insert_temp(id, window));
    }
    if let Some(moved) = response.total_drag_delta()
        && let Some(start) = canvas.ui.data(|data| data.get_temp::<Vec2>(id))
    {
        canvas.ui.send_viewport_cmd(ViewportCommand::InnerSize(
            (start + moved).clamp(MIN_SIZE.into(), MAX_SIZE.into()),
        ));
    }
    let color = if response.hovered() { theme::TEXT } else { theme::MUTED.gamma_multiply(0.6) };
    let corner = rect.max - Vec2::splat(4.0);
    for length in [4.0, 8.0, 12.0] {
        canvas.pen.line(
            [pos2(corner.x - length, corner.y), pos2(corner.x, corner.y - length)],
            1.0,
            color,
        );
    }
}
