//! The value under a knob, which can be typed or picked from a list.

use egui::{Align2, CursorIcon, Id, Popup, Rect, Role, Sense, Ui, WidgetInfo, vec2};

use super::menu::context_menu;
use super::typing;
use crate::canvas::Canvas;
use crate::pen::Pen;
use crate::theme::{self, Type};
use figure_four_params::{Control, Scale};

/// The value's text. A click opens a field to type in, or the list of a knob that has choices.
pub(super) fn value(
    canvas: &mut Canvas,
    pen: &Pen,
    rect: Rect,
    control: Control,
    (text, kind): (&str, Type),
    opening: bool,
) {
    if typing::show(canvas, pen, rect, control, kind) {
        return;
    }

    let name = format!("{} value", control.name());
    let response = pen.interact(canvas.ui, rect, Id::unique((control, "value")), Sense::CLICK);
    let total = (control == Control::N).then(|| total_factor(canvas));
    response.widget_info(|| WidgetInfo {
        current_text_value: total.clone(),
        ..WidgetInfo::labeled(Role::Button, true, &name)
    });
    let opening = context_menu(canvas, control, &response) || opening;
    if response.hovered() {
        pen.fill(rect, 4.0, theme::WELL);
    }
    let aside = total.map(|total| format!(" ({total})")).unwrap_or_default();
    let centre = rect.center() - vec2(pen.width(&aside, kind) / 2.0, 0.0);
    let place =
        pen.text(centre, Align2::CENTER_CENTER, &text.replace('-', "−"), kind.colored(theme::TEXT));
    pen.text(place.right_center(), Align2::LEFT_CENTER, &aside, kind.colored(theme::MUTED));

    if let Scale::Choice(labels) = control.scale() {
        if opening {
            Popup::open_id(canvas.ui.ctx(), Popup::default_response_id(&response));
        }
        let current = canvas.sound.value(control) as usize;
        if let Some(index) = Popup::menu(&response)
            .show(|ui| choices(ui, labels, current))
            .and_then(|menu| menu.inner)
        {
            canvas.edits.set(control, control.scale().position(index as f64));
        }
    } else if response.on_hover_cursor(CursorIcon::Text).clicked() || opening {
        typing::open(canvas, control, text);
    }
}

/// The shaper's rate over the host's, such as `16×`. A low Clock can bring it below one.
fn total_factor(canvas: &Canvas) -> String {
    let settings = canvas.sound.settings();
    let front_end = match canvas.rate_hz {
        Some(rate_hz) => settings.f0_hz(rate_hz) / rate_hz,
        None => settings.mode.ratio() as f64,
    };
    let total = front_end * settings.factor.get() as f64;
    // Two digits are enough for a fraction.
    let unit = 10f64.powf(total.log10().floor() - 1.0).min(1.0);
    format!("{}×", ((total / unit).round() * unit) as f32)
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
