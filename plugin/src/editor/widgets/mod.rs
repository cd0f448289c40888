//! Knobs, switches and buttons, and the habits that they share.

mod button;
mod knob;
mod switch;

use egui::text::{CCursor, CCursorRange};
use egui::text_edit::TextEditState;
use egui::{Event, EventFilter, Id, Key, MouseWheelUnit, Rect, Response, Ui, accesskit::Action};
use figure_four_dsp::{Circuit, Mode, Shape, Timing};

use super::app::Stage;
use super::pen::Pen;
use super::theme;
use crate::Control;
pub(super) use button::{Button, Face, Icon, pad};
pub(super) use knob::knob;
pub(super) use switch::{circuits, segments, toggle};

/// A trackpad's travel that counts as one notch of a wheel.
const NOTCH_POINTS: f32 = 30.0;

impl Stage<'_> {
    /// Why a control has no effect in the current setting, if it has none.
    pub fn idle_because(&self, control: Control) -> Option<&'static str> {
        use Control::*;
        let settings = self.sound.settings();
        match control {
            Bypass => None,
            _ if settings.bypass => Some("No effect while Bypass is on."),
            Mix | Output => None,
            _ if settings.mix == 0.0 => Some("No effect while Mix is at 0 %."),
            Clock if settings.mode != self::Mode::Raw => Some("No effect unless Mode is Raw."),
            ErrorRate | ErrorSync | ErrorPattern | Inject if settings.error == 0.0 => {
                Some("No effect while Error is at 0 %.")
            }
            ErrorRate if matches!(settings.timing, Timing::Beats(_)) => {
                Some("No effect while Error Sync is on.")
            }
            Clear if settings.circuit != self::Circuit::Fig2 => {
                Some("Only Fig. 2 keeps an offset to clear.")
            }
            Drive | AutoGain if settings.shape == self::Shape::Off => {
                Some("No effect while Shape is Off.")
            }
            _ => None,
        }
    }

    /// The pen for a control in `rect`: dimmed if it is idle, and framed if the hint names it.
    fn pen_for(&self, control: Control, rect: Rect) -> Pen {
        if self.pointed_at.contains(&control) {
            self.pen.outline(
                rect.expand(2.0),
                8.0,
                1.0,
                self.pen.accent.gamma_multiply(0.6),
            );
        }
        let mut pen = self.pen.dimmed(self.idle_because(control).is_some());
        if matches!(
            control,
            Control::Error
                | Control::ErrorRate
                | Control::ErrorSync
                | Control::ErrorPattern
                | Control::Inject
        ) {
            pen.accent = theme::FAULT;
        }
        pen
    }

    /// Gives a control its tooltip, and says the same to assistive tools.
    fn explain(&self, control: Control, response: &Response, usage: &str) {
        let idle = self.idle_because(control);
        self.ui.ctx().accesskit_node_builder(response.id, |node| {
            node.set_description(idle.unwrap_or(control.help()))
        });
        response.clone().on_hover_ui(|ui| {
            ui.label(
                egui::RichText::new(control.name())
                    .font(theme::Type::Strong.font(self.pen.scale())),
            );
            ui.label(format!("{}.", control.help()));
            if let Some(idle) = idle {
                ui.colored_label(self.pen.accent, idle);
            }
            if !usage.is_empty() {
                ui.label(egui::RichText::new(usage).small().weak());
            }
        });
    }
}

/// Whole notches of the wheel over a widget, upwards.
fn wheel(ui: &Ui, response: &Response) -> f32 {
    if !response.hovered() {
        return 0.0;
    }
    // Some systems turn the wheel sideways while Shift is down.
    let notches = |event: &Event| match event {
        Event::MouseWheel {
            unit: MouseWheelUnit::Point,
            delta,
            ..
        } => (delta.x + delta.y) / NOTCH_POINTS,
        Event::MouseWheel { delta, .. } => delta.x + delta.y,
        _ => 0.0,
    };
    let turned: f32 = ui.input(|input| input.events.iter().map(notches).sum());
    ui.data_mut(|data| {
        let spare = data.get_temp_mut_or_default::<f32>(response.id.with("wheel"));
        let whole = (*spare + turned).trunc();
        *spare += turned - whole;
        whole
    })
}

/// Steps up that the arrow keys or an assistive tool ask of a widget.
fn key_steps(ui: &Ui, response: &Response) -> f32 {
    let focused = response.has_focus();
    if focused {
        let arrows = EventFilter {
            horizontal_arrows: true,
            vertical_arrows: true,
            ..EventFilter::default()
        };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
    }
    ui.input(|input| {
        let count = |keys: [Key; 2], action: Action| {
            let presses: usize = keys
                .iter()
                .filter(|_| focused)
                .map(|&key| input.num_presses(key))
                .sum();
            (presses + input.num_accesskit_action_requests(response.id, action)) as f32
        };
        count([Key::ArrowUp, Key::ArrowRight], Action::Increment)
            - count([Key::ArrowDown, Key::ArrowLeft], Action::Decrement)
    })
}

/// Readies a text field so that typing replaces its text.
pub(super) fn focus_and_select(ui: &Ui, field: Id, text: &str) {
    let mut state = TextEditState::default();
    let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    state.cursor.set_char_range(Some(all));
    state.store(ui.ctx(), field);
    ui.memory_mut(|memory| memory.request_focus(field));
}
