//! Segmented switches and toggles.

use egui::{Align2, Id, Rect, Role, Sense, Vec2, WidgetInfo, pos2, vec2};
use figure_four_dsp::Circuit;

use super::input::{key_steps, wheel};
use super::menu::context_menu;
use crate::canvas::Canvas;
use crate::pen::{Cut, Pen};
use crate::theme::{self, Type};
use figure_four_params::{Control, Scale};

/// One of a switch's rows, for its caller to draw.
struct Row {
    rect: Rect,
    index: usize,
    label: &'static str,
    chosen: bool,
}

/// Takes the input for a column of choices, and has `draw` paint each row.
fn column(canvas: &mut Canvas, rect: Rect, control: Control, draw: impl Fn(&Pen, Row)) {
    let Scale::Choice(labels) = control.scale() else {
        return;
    };
    let pen = canvas.pen_for(control, rect);
    pen.fill(rect, 6.0, theme::WELL);
    let mut rest = rect.shrink(2.0);
    let height = rest.height() / labels.len() as f32;
    let current = canvas.sound.value(control);
    for (index, &label) in labels.iter().enumerate() {
        let (rect, chosen) = (rest.cut_top(height, 0.0), index == current as usize);
        let response = pen.interact(canvas.ui, rect, Id::unique((control, index)), Sense::click());
        response.widget_info(|| {
            WidgetInfo::selected(
                Role::RadioButton,
                true,
                chosen,
                format!("{}: {label}", control.name()),
            )
        });
        canvas.explain(control, &response, "");
        context_menu(canvas, control, &response);
        // The first choice is at the top, so up means back.
        let steps = wheel(canvas.ui, &response) + key_steps(canvas.ui, &response);
        if response.clicked() {
            canvas.edits.set(control, control.scale().position(index as f64));
        } else if steps != 0.0 {
            canvas.edits.nudge(control, control.scale().position(current - f64::from(steps)));
        }
        if response.hovered() && !chosen {
            pen.fill(rect, 4.0, theme::PANEL);
        }
        draw(&pen, Row { rect, index, label, chosen });
    }
}

pub(crate) fn segments(canvas: &mut Canvas, mut rect: Rect, control: Control, caption: &str) {
    let pen = canvas.pen_for(control, rect);
    pen.text(rect.cut_top(17.0, 2.0).center(), Align2::CENTER_CENTER, caption, theme::CAPTION);
    column(canvas, rect, control, |pen, row| {
        let (kind, color) =
            if row.chosen { (Type::Strong, pen.accent) } else { (Type::Body, theme::MUTED) };
        if row.chosen {
            pen.fill(row.rect, 4.0, theme::PANEL.lerp_to_gamma(pen.accent, 0.16));
            pen.outline(row.rect, 4.0, 1.0, pen.accent.gamma_multiply(0.55));
        }
        pen.text(row.rect.center(), Align2::CENTER_CENTER, row.label, kind.colored(color));
    });
}

/// The Circuit switch. Each row has a sketch of what a fault does in that circuit.
pub(crate) fn circuits(canvas: &mut Canvas, rect: Rect) {
    column(canvas, rect, Control::Circuit, |pen, Row { rect, index, label, chosen }| {
        let circuit = Circuit::ALL[index];
        let (fate, sketch): (_, &[(f32, f32)]) = match circuit {
            Circuit::Fig2 => ("Keeps every error", &[(0.3, 0.0), (0.3, 1.0), (1.0, 1.0)]),
            Circuit::Fig3 => {
                ("Has no memory", &[(0.3, 0.0), (0.3, 1.0), (0.42, 1.0), (0.42, 0.0), (1.0, 0.0)])
            }
            Circuit::Fig4 => (
                "Heals by feedback",
                &[(0.3, 0.0), (0.3, 1.0), (0.5, 1.0), (0.85, 0.0), (1.0, 0.0)],
            ),
            Circuit::Fig5 => (
                "Fig. 4, a clock ahead",
                &[(0.18, 0.0), (0.18, 1.0), (0.38, 1.0), (0.73, 0.0), (1.0, 0.0)],
            ),
        };
        let own = theme::accent(circuit);
        if chosen {
            pen.fill(rect, 5.0, own);
        }
        let [name_color, fate_color, sketch_color] =
            if chosen { [theme::WELL; 3] } else { [theme::TEXT, theme::MUTED, own] };
        let left = rect.left_center() + vec2(12.0, 0.0);
        pen.text(
            left + vec2(0.0, 3.0),
            Align2::LEFT_BOTTOM,
            label,
            Type::Large.colored(name_color),
        );
        pen.text(left + vec2(0.0, 3.0), Align2::LEFT_TOP, fate, Type::Small.colored(fate_color));
        let foot = rect.right_center() + vec2(-54.0, 8.0);
        let corners = [(0.0, 0.0)].iter().chain(sketch);
        pen.line(corners.map(|&(x, y)| foot + vec2(42.0 * x, -16.0 * y)), 1.8, sketch_color);
    });
}

/// A switch with two positions at the right of `rect`. Its caption names the second.
pub(crate) fn toggle(canvas: &mut Canvas, rect: Rect, control: Control, caption: &str) {
    let pen = canvas.pen_for(control, rect);
    let on = canvas.sound.value(control) == 1.0;
    let track =
        Align2::RIGHT_CENTER.anchor_size(rect.right_center() - vec2(2.0, 0.0), vec2(26.0, 14.0));
    let color = if on { theme::TEXT } else { theme::MUTED };
    let label = pen.text(
        track.left_center() - vec2(6.0, 0.0),
        Align2::RIGHT_CENTER,
        caption,
        Type::Body.colored(color),
    );
    let response = pen.interact(
        canvas.ui,
        rect.with_min_x(label.left() - 4.0),
        Id::unique(control),
        Sense::click(),
    );
    response.widget_info(|| WidgetInfo::selected(Role::CheckBox, true, on, control.name()));
    canvas.explain(control, &response, "");
    context_menu(canvas, control, &response);
    if response.clicked() {
        canvas.edits.set(control, f32::from(!on));
    }
    pen.fill(track, 7.0, if on { pen.accent } else { theme::EDGE });
    let thumb = pos2(if on { track.right() - 7.0 } else { track.left() + 7.0 }, track.center().y);
    let radius = if response.hovered() { 5.5 } else { 5.0 };
    pen.fill(
        Rect::from_center_size(thumb, Vec2::splat(2.0 * radius)),
        radius,
        if on { theme::WELL } else { theme::MUTED },
    );
}
