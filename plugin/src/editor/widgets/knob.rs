//! A knob with its name above and its value, which can be typed, below.

use egui::{
    Align2, Color32, CursorIcon, Id, Key, Popup, Pos2, Rect, Response, Role, Sense, TextEdit, Ui,
    WidgetInfo, vec2,
};

use super::input::{focus_and_select, key_steps, wheel};
use crate::editor::canvas::Canvas;
use crate::editor::pen::{Cut, Pen, bearing};
use crate::editor::theme::{self, Type};
use crate::{Control, Scale};

/// The angle from the top to either end of the travel.
const SWEEP: f32 = 0.75 * std::f32::consts::PI;
/// How far the pointer goes for the whole travel, in layout units.
const DRAG_TRAVEL: f32 = 220.0;
const FINE: f32 = 0.1;
const USAGE: &str = "Drag or scroll, with Shift for fine steps. Double-click to reset. Click the value to enter one.";

/// Draws a knob as large as fits in `rect`. `kind` is the size of its value's text.
pub(in crate::editor) fn knob(
    canvas: &mut Canvas,
    mut rect: Rect,
    control: Control,
    caption: &str,
    kind: Type,
) {
    let pen = canvas.pen_for(control, rect);
    let value_rect = rect.cut_bottom(kind.font(1.0).size + 8.0, 0.0);
    let id = Id::unique(control);
    let response = pen
        .interact(canvas.ui, rect, id, Sense::click_and_drag())
        .on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
    turn(canvas, control, &response);
    canvas.explain(control, &response, USAGE);

    let position = canvas.edits.position(control);
    let text = control.scale().format(control.scale().value(position));
    response.widget_info(|| WidgetInfo {
        current_text_value: Some(text.clone()),
        ..WidgetInfo::slider(true, position.into(), control.name())
    });

    let (caption_kind, caption_color) = match kind {
        Type::Large => (Type::Strong, theme::TEXT),
        _ => (Type::Body, theme::MUTED),
    };
    pen.text(
        rect.cut_top(17.0, 1.0).center(),
        Align2::CENTER_CENTER,
        caption,
        caption_kind,
        caption_color,
    );
    // Output's arc starts from 0 dB, to show cut from boost.
    let origin = if control == Control::Output {
        control.scale().position(0.0)
    } else {
        0.0
    };
    let radius = (rect.width() / 2.0 - 6.0).min(rect.height() / 2.0 - 1.0);
    dial(
        &pen,
        rect.center() + vec2(0.0, radius * 0.1),
        radius,
        [origin, position],
        response.hovered() || response.dragged(),
    );

    let entered = response.has_focus() && canvas.ui.input(|input| input.key_pressed(Key::Enter));
    value(canvas, &pen, value_rect, control, (&text, kind), entered);
}

fn turn(canvas: &mut Canvas, control: Control, response: &Response) {
    let (position, steps) = (canvas.edits.position(control), control.scale().steps());
    let fineness = if canvas.ui.input(|input| input.modifiers.shift) {
        FINE
    } else {
        1.0
    };

    // The position under the pointer is kept apart from the control's, which moves in steps.
    let grip = response.id.with("grip");
    if response.is_pointer_button_down_on() {
        let moved = response.drag_delta() / canvas.pen.scale();
        let travel = DRAG_TRAVEL.max(steps.unwrap_or(0) as f32 * 6.0);
        let from = canvas
            .ui
            .data(|data| data.get_temp(grip))
            .unwrap_or(position);
        let to = (from + (moved.x - moved.y) * fineness / travel).clamp(0.0, 1.0);
        canvas.ui.data_mut(|data| data.insert_temp(grip, to));
        canvas.edits.drag(control, to);
    } else {
        canvas.ui.data_mut(|data| data.remove::<f32>(grip));
    }

    let step = match (control.scale(), steps) {
        (_, Some(steps)) => 1.0 / steps as f32,
        (Scale::Span(span), _) if span.unit == "dB" => {
            fineness * 0.5 / (span.max - span.min) as f32
        }
        _ => fineness * 0.01,
    };
    let notches = wheel(canvas.ui, response) + key_steps(canvas.ui, response);
    let pressed =
        |key: Key| response.has_focus() && canvas.ui.input(|input| input.key_pressed(key));
    if response.double_clicked() || response.triple_clicked() || pressed(Key::Delete) {
        canvas.edits.reset(control);
    } else if pressed(Key::Home) || pressed(Key::End) {
        canvas.edits.set(control, f32::from(pressed(Key::End)));
    } else if notches != 0.0 {
        canvas.edits.nudge(control, position + notches * step);
    }
}

fn dial(pen: &Pen, centre: Pos2, radius: f32, span: [f32; 2], lit: bool) {
    let [origin, angle] = span.map(|position| (2.0 * position - 1.0) * SWEEP);
    let width = 2.0 + radius * 0.05;
    let track = radius - width / 2.0;
    pen.arc(centre, track, [-SWEEP, SWEEP], width, theme::EDGE);
    if angle != origin {
        pen.arc(
            centre,
            track,
            [origin, angle],
            width + 4.0,
            pen.accent.gamma_multiply(0.12),
        );
        pen.arc(centre, track, [origin, angle], width, pen.accent);
    }
    pen.disc(centre + track * bearing(angle), width * 0.75, pen.accent);

    let cap = radius - width - 4.0;
    let face = theme::RAISED.lerp_to_gamma(theme::EDGE, if lit { 1.0 } else { 0.3 });
    pen.disc(
        centre + vec2(0.0, 2.0),
        cap + 1.0,
        Color32::from_black_alpha(110),
    );
    pen.disc(centre, cap, face);
    pen.disc(
        centre + vec2(0.0, 0.6),
        cap - 2.5,
        face.lerp_to_gamma(theme::PANEL, 0.35),
    );
    pen.arc(
        centre,
        cap - 0.5,
        [-1.2, 1.2],
        1.0,
        Color32::from_white_alpha(28),
    );
    pen.line(
        [0.38, 0.88].map(|share| centre + cap * share * bearing(angle)),
        width * 0.65,
        theme::TEXT,
    );
}

/// The value's text. A click opens a field to type in, or the list of a knob that has choices.
fn value(
    canvas: &mut Canvas,
    pen: &Pen,
    rect: Rect,
    control: Control,
    (text, kind): (&str, Type),
    entered: bool,
) {
    let field = Id::unique((control, "field"));
    let name = format!("{} value", control.name());
    if let Some(mut typed) = canvas
        .ui
        .data_mut(|data| data.remove_temp::<String>(field.with("text")))
    {
        // Focus can only go to a widget in a frame that has it.
        if canvas
            .ui
            .data_mut(|data| data.remove_temp::<bool>(field.with("new")))
            .is_some()
        {
            focus_and_select(canvas.ui, field, &typed);
        }
        let edit = TextEdit::singleline(&mut typed)
            .id(field)
            .font(kind.font(pen.scale()))
            .align(Align2::CENTER_CENTER)
            .margin(vec2(2.0, 2.0))
            .char_limit(24);
        canvas
            .ui
            .place(pen.points(rect), edit)
            .accessible_name(name);
        if canvas.ui.memory(|memory| memory.has_focus(field)) {
            canvas
                .ui
                .data_mut(|data| data.insert_temp(field.with("text"), typed));
        } else if typed != text && !canvas.ui.input(|input| input.key_pressed(Key::Escape)) {
            enter(canvas, control, &typed);
        }
        return;
    }

    let response = pen.interact(canvas.ui, rect, field.with("label"), Sense::CLICK);
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, &name));
    if response.hovered() {
        pen.fill(rect, 4.0, theme::WELL);
    }
    pen.text(
        rect.center(),
        Align2::CENTER_CENTER,
        &text.replace('-', "−"),
        kind,
        theme::TEXT,
    );

    if let Scale::Choice(labels) = control.scale() {
        if entered {
            Popup::open_id(canvas.ui.ctx(), Popup::default_response_id(&response));
        }
        let current = canvas.sound.value(control) as usize;
        if let Some(index) = Popup::menu(&response)
            .show(|ui| choices(ui, labels, current))
            .and_then(|menu| menu.inner)
        {
            canvas
                .edits
                .set(control, control.scale().position(index as f64));
        }
    } else if response.on_hover_cursor(CursorIcon::Text).clicked() || entered {
        canvas
            .ui
            .data_mut(|data| data.insert_temp(field.with("text"), text.to_owned()));
        canvas
            .ui
            .data_mut(|data| data.insert_temp(field.with("new"), true));
        canvas.ui.request_repaint();
    }
}

/// A number out of range goes to the nearest end. Anything else that is wrong changes nothing.
fn enter(canvas: &mut Canvas, control: Control, typed: &str) {
    let scale = control.scale();
    match scale
        .parse(typed)
        .or_else(|error| error.nearest.ok_or(error))
    {
        Ok(value) => {
            canvas.edits.set(control, scale.position(value));
            *canvas.notice = None;
        }
        Err(error) => *canvas.notice = Some(format!("{}: {error}", control.name())),
    }
}

/// The menu of Error Sync: Off, then the note values in rows of dotted, plain and triplet.
fn choices(ui: &mut Ui, labels: &[&str], current: usize) -> Option<usize> {
    let mut chosen = None;
    egui::Grid::new("choices").show(ui, |ui| {
        for (index, &label) in labels.iter().enumerate() {
            if ui.selectable_label(index == current, label).clicked() {
                chosen = Some(index);
            }
            if index % 3 == 0 {
                ui.end_row();
            }
        }
    });
    chosen
}
