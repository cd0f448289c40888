//! The context that widgets and views share for one repaint.

use egui::accesskit::Live;
use egui::{Id, Rect, Role, Sense, Ui, WidgetInfo};
use figure_four_dsp::Settings;

use crate::edits::Edits;
use crate::pen::Pen;
use figure_four_params::{Control, Sound};

/// What every part of a repaint draws with and acts on.
pub(crate) struct Canvas<'a> {
    pub ui: &'a mut Ui,
    pub pen: Pen,
    pub edits: &'a mut Edits,
    /// The controls as the repaint began.
    pub sound: Sound,
    /// What is heard, with the host's modulation, or will be once the host has caught up.
    pub settings: Settings,
    pub rate_hz: Option<f64>,
    /// An error to show until it is dismissed.
    pub notice: &'a mut Option<String>,
    /// The controls that the tour is talking about.
    pub pointed_at: &'static [Control],
}

impl Canvas<'_> {
    /// Says in words what a drawing shows, for assistive tools.
    pub fn describe(&self, rect: Rect, name: &str, state: &str) -> egui::Response {
        let response = self.pen.interact(self.ui, rect, Id::unique(("view", name)), Sense::hover());
        response.widget_info(|| WidgetInfo {
            current_text_value: Some(state.to_owned()),
            ..WidgetInfo::labeled(Role::Figure, true, name)
        });
        // Screen readers pass over the value of a picture, and read its description.
        self.ui.ctx().accesskit_node_builder(response.id, |node| node.set_description(state));
        response
    }

    /// Has a screen reader say these words when they appear or change.
    pub fn announce(&self, source: &str, words: &str) {
        let id = Id::unique(("announcement", source));
        self.ui.ctx().accesskit_node_builder(id, |node| {
            node.set_role(Role::Status);
            node.set_live(Live::Polite);
            node.set_label(words);
        });
    }
}
