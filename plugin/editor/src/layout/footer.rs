//! The bottom bar: the rates, the monitoring switches, and the corner that resizes.

use egui::{
    Align2, CursorIcon, Id, Rect, Role, Sense, Vec2, ViewportCommand, WidgetInfo, pos2, vec2,
};

use crate::canvas::Canvas;
use crate::measure::measurements::Measurements;
use crate::memory::{MAX_SIZE, MIN_SIZE};
use crate::pen::Cut;
use crate::theme::{self, Type};
use crate::views::{self, Leveller};
use crate::widgets::Button;
use crate::{browser, keep};

/// Draws the test tone's switch, and returns the room that is left. Given the `leveller`, it adds
/// those of Work's switches that are on, since nothing may change the sound unseen.
pub fn switches(
    canvas: &mut Canvas,
    rect: Rect,
    leveller: Option<&mut Leveller>,
    measurements: &Measurements,
) -> Rect {
    let mut rest = rect.shrink2(vec2(0.0, 4.0));
    // The corner that resizes takes the far right.
    rest.max.x -= 12.0;
    let mut place = |width: f32| rest.cut_right(width, 8.0).shrink2(vec2(0.0, 2.0));
    let on = canvas.edits.tone_is_on();
    let button = Button::new(
        "Test tone",
        "Play a 220 Hz sine at −12 dBFS in place of the input. It is not saved, and stops when the window closes.",
    );
    if button.on(on).show(canvas, place(76.0)) {
        canvas.edits.switch_tone(!on);
    }
    if let Some(leveller) = leveller {
        if leveller.is_on {
            leveller.button(canvas, place(204.0), measurements);
        }
        if canvas.edits.monitoring().removed {
            views::removed(canvas, place(72.0));
        }
    }
    rest
}

/// The rates, and beside them a reminder of an offset or else the preset's description.
pub fn status(canvas: &Canvas, rect: Rect, measurements: &Measurements, is_patent: bool) {
    let rest = views::rates(canvas, rect, is_patent);
    if !keep::has_offset(&canvas.settings, measurements) {
        return browser::about(canvas, rest);
    }
    let sentence = match is_patent {
        true => "The offset is not saved. Keep moves it into Bias.",
        false => "Fig. 2's offset is not saved. Keep, under Patent, moves it into Bias.",
    };
    let style = Type::Small.colored(canvas.pen.accent);
    canvas.pen.text_in(rest.shrink2(vec2(0.0, 4.0)), Align2::RIGHT_CENTER, sentence, style);
    canvas.describe(rest, "Unsaved offset", sentence).on_hover_text(sentence);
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
