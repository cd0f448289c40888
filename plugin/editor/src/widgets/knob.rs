//! A knob with its name above and its value, which can be typed, below.

use egui::{Align2, Color32, CursorIcon, Id, Key, Pos2, Rect, Response, Sense, vec2};

use super::input::{key_steps, wheel};
use super::menu::context_menu;
use super::slider;
use super::travel::{self, FINE};
use super::value::value;
use crate::canvas::Canvas;
use crate::pen::{Cut, Pen, bearing};
use crate::theme::{self, Type};
use figure_four_params::Control;

/// The angle from the top to either end of the travel.
const SWEEP: f32 = 0.75 * std::f32::consts::PI;
/// How far the pointer goes for the whole travel, in layout units.
const DRAG_TRAVEL: f32 = 220.0;
const USAGE: &str = "Drag or scroll, with Shift for fine steps. Double-click to reset. Click the value to enter one.";
const N_USAGE: &str = "Drag or scroll for the powers of two, with Shift for the numbers between. The number in brackets is the total oversampling. To hear N plainly, choose Raw and a low Clock, as the tour's last step does.";

/// Draws a knob as large as fits in `rect`. `kind` is the size of its value's text.
pub(crate) fn knob(
    canvas: &mut Canvas,
    mut rect: Rect,
    control: Control,
    caption: &str,
    kind: Type,
) {
    let pen = canvas.pen_for(control, rect);
    let value_rect = rect.cut_bottom(kind.font(1.0).size + 8.0, 0.0);
    let response = pen
        .interact(canvas.ui, rect, Id::unique(control), Sense::click_and_drag())
        .on_hover_and_drag_cursor(CursorIcon::ResizeVertical);
    turn(canvas, control, &response);
    canvas.explain(control, &response, if control == Control::N { N_USAGE } else { USAGE });
    let typing = context_menu(canvas, control, &response)
        || (response.has_focus() && canvas.ui.input(|input| input.key_pressed(Key::Enter)));

    let position = canvas.edits.position(control);
    let text = control.scale().format(control.scale().value(position));
    if let Some(asked) = slider::parameter(&response, control, position) {
        canvas.edits.set(control, asked);
    }

    let (caption_kind, caption_color) = match kind {
        Type::Large => (Type::Strong, theme::TEXT),
        _ => (Type::Body, theme::MUTED),
    };
    if !caption.is_empty() {
        let at = rect.cut_top(17.0, 1.0).center();
        pen.text(at, Align2::CENTER_CENTER, caption, caption_kind.colored(caption_color));
    }
    // Marks need room round the dial, and their numbers more.
    let marks = travel::marks(control, matches!(kind, Type::Huge));
    let margin = match (kind, marks) {
        (_, []) => vec2(6.0, 1.0),
        (Type::Huge, _) => vec2(28.0, 20.0),
        _ => vec2(8.0, 3.0),
    };
    let radius = (rect.size() / 2.0 - margin).min_elem();
    let centre = rect.center() + vec2(0.0, radius * 0.1);
    let span = [travel::origin(control), travel::turn_at(control, position)];
    dial(&pen, centre, radius, span, response.hovered() || response.dragged());
    for &mark in marks {
        let turn = travel::turn_at(control, control.scale().position(mark));
        let outside = |by: f32| centre + (radius + by) * bearing((2.0 * turn - 1.0) * SWEEP);
        pen.line([2.0, 4.5].map(outside), 1.2, theme::MUTED);
        if matches!(kind, Type::Huge) {
            let number = mark.to_string().replace('-', "−");
            // A number beside the dial needs more room than one above it.
            let sideways = bearing((2.0 * turn - 1.0) * SWEEP).x.abs();
            let gap = 14.0 + sideways * (pen.width(&number, Type::Small) / 2.0 - 5.0);
            pen.text(outside(gap), Align2::CENTER_CENTER, &number, theme::NOTE);
        }
    }
    value(canvas, &pen, value_rect, control, (&text, kind), typing);
}

fn turn(canvas: &mut Canvas, control: Control, response: &Response) {
    let position = canvas.edits.position(control);
    let (fine, primary_down) =
        canvas.ui.input(|input| (input.modifiers.shift, input.pointer.primary_down()));

    // The turn under the pointer is kept apart from the control's position, which moves in steps.
    let grip = response.id.with("grip");
    if response.is_pointer_button_down_on() && primary_down {
        let moved = response.drag_delta() / canvas.pen.scale();
        let by = (moved.x - moved.y) * if fine { FINE } else { 1.0 } / DRAG_TRAVEL;
        canvas.edits.hold(control);
        if by != 0.0 {
            let from = canvas.ui.data(|data| data.get_temp(grip));
            let to = (from.unwrap_or(travel::turn_at(control, position)) + by).clamp(0.0, 1.0);
            canvas.ui.data_mut(|data| data.insert_temp(grip, to));
            canvas.edits.drag(control, travel::position_at(control, to, fine));
        }
    } else {
        canvas.ui.data_mut(|data| data.remove::<f32>(grip));
    }

    let notches = wheel(canvas.ui, response) + key_steps(canvas.ui, response);
    let pressed =
        |key: Key| response.has_focus() && canvas.ui.input(|input| input.key_pressed(key));
    if response.double_clicked() || response.triple_clicked() || pressed(Key::Delete) {
        canvas.edits.reset(control);
    } else if pressed(Key::Home) || pressed(Key::End) {
        canvas.edits.set(control, f32::from(pressed(Key::End)));
    } else if notches != 0.0 {
        canvas.edits.nudge(control, travel::stepped(control, position, notches, fine));
    }
}

fn dial(pen: &Pen, centre: Pos2, radius: f32, span: [f32; 2], lit: bool) {
    let [origin, angle] = span.map(|position| (2.0 * position - 1.0) * SWEEP);
    let width = 2.0 + radius * 0.05;
    let track = radius - width / 2.0;
    pen.arc(centre, track, [-SWEEP, SWEEP], width, theme::EDGE);
    if angle != origin {
        pen.arc(centre, track, [origin, angle], width + 4.0, pen.accent.gamma_multiply(0.12));
        pen.arc(centre, track, [origin, angle], width, pen.accent);
    }
    pen.disc(centre + track * bearing(angle), width * 0.75, pen.accent);

    let cap = radius - width - 4.0;
    let face = theme::RAISED.lerp_to_gamma(theme::EDGE, if lit { 1.0 } else { 0.3 });
    pen.disc(centre + vec2(0.0, 2.0), cap + 1.0, Color32::from_black_alpha(110));
    pen.disc(centre, cap, face);
    pen.disc(centre + vec2(0.0, 0.6), cap - 2.5, face.lerp_to_gamma(theme::PANEL, 0.35));
    pen.arc(centre, cap - 0.5, [-1.2, 1.2], 1.0, Color32::from_white_alpha(28));
    pen.line(
        [0.38, 0.88].map(|share| centre + cap * share * bearing(angle)),
        width * 0.65,
        theme::TEXT,
    );
}
