//! What a control tells the user about itself: its tooltip, and whether it has any effect.

use egui::{Rect, Response};

use crate::canvas::Canvas;
use crate::pen::Pen;
use crate::theme;
use figure_four_params::{Control, Idle};

impl Canvas<'_> {
    /// Why a control has no effect in the current setting, if it has none.
    pub fn idle_because(&self, control: Control) -> Option<&'static str> {
        Some(match Idle::of(control, &self.sound.settings(), true)? {
            _ if control == Control::TruePeak => {
                "It only adds latency while Ceiling is Off or Bypass is on."
            }
            Idle::Bypassed => "No effect while Bypass is on.",
            Idle::Dry => "No effect while Mix is at 0 %.",
            Idle::NoCeiling => "No effect while Ceiling is Off.",
            Idle::NotRaw => "No effect unless Mode is Raw.",
            Idle::NoError => "No effect while Error is at 0 %.",
            Idle::Synced => "No effect while Error Sync is on.",
            Idle::NoFaults => "No effect while Error Rate is Manual.",
            Idle::NotFig2 => "Only Fig. 2 keeps an offset to clear.",
            Idle::FullWord => "No effect while Word Length is Full.",
            Idle::Fig3 => "No effect while Circuit is Fig. 3, which has no divider.",
            Idle::NoDivision => "No effect while N is 1, which leaves no remainder.",
            Idle::NoShape => "No effect while Shape is Off.",
            Idle::NotHard => "No effect unless Shape is Hard.",
            Idle::Unity => "No effect while Unity Gain is on.",
        })
    }

    /// The pen for a control in `rect`: dimmed if it is idle, and framed if the tour names it.
    pub(super) fn pen_for(&self, control: Control, rect: Rect) -> Pen {
        if self.pointed_at.contains(&control) {
            self.pen.outline(rect.expand(4.0), 9.0, 2.0, self.pen.accent);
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
    pub(super) fn explain(&self, control: Control, response: &Response, usage: &str) {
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
