//! What a control tells the user about itself: its tooltip, and whether it has any effect.

use egui::{Rect, Response};
use figure_four_dsp::{Circuit, Mode, Shape, Timing, WordLength};

use crate::Control;
use crate::editor::canvas::Canvas;
use crate::editor::pen::Pen;
use crate::editor::theme;

impl Canvas<'_> {
    /// Why a control has no effect in the current setting, if it has none.
    pub fn idle_because(&self, control: Control) -> Option<&'static str> {
        use Control::*;
        let settings = self.sound.settings();
        let is_full = settings.word_length == self::WordLength::FULL;
        let has_curve = settings.shape != self::Shape::Off;
        match control {
            // Phase and True Peak set the latency, which Bypass keeps.
            Bypass | Phase => None,
            TruePeak if settings.bypass || settings.ceiling_db.is_none() => {
                Some("No effect but latency while Ceiling is Off or Bypass is on.")
            }
            _ if settings.bypass => Some("No effect while Bypass is on."),
            Release if settings.ceiling_db.is_none() => Some("No effect while Ceiling is Off."),
            Mix | Output | Ceiling | TruePeak | Release => None,
            Clock if settings.mode != self::Mode::Raw => Some("No effect unless Mode is Raw."),
            _ if settings.mix == 0.0 => Some("No effect while Mix is at 0 %."),
            ErrorRate | ErrorSync | ErrorPattern | Inject if settings.error == 0.0 => {
                Some("No effect while Error is at 0 %.")
            }
            ErrorRate if matches!(settings.timing, Timing::Beats(_)) => {
                Some("No effect while Error Sync is on.")
            }
            Clear if settings.circuit != self::Circuit::Fig2 => {
                Some("Only Fig. 2 keeps an offset to clear.")
            }
            Divider if is_full => Some("No effect while Word Length is Full."),
            Divider if settings.circuit == self::Circuit::Fig3 => {
                Some("No effect while Circuit is Fig. 3, which has no divider.")
            }
            Drive | AutoGain | Bias if !has_curve => Some("No effect while Shape is Off."),
            Knee if settings.shape != self::Shape::Hard => Some("No effect unless Shape is Hard."),
            // With nothing between them, the tilt and its inverse cancel.
            Emphasis
                if !has_curve
                    && is_full
                    && settings.error == 0.0
                    && settings.clock_hz.is_none() =>
            {
                Some("No effect while Shape is Off.")
            }
            _ => None,
        }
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
