//! The editor in a web page. It lives from the start, since the page's own controls work through it
//! even where it cannot be drawn.

use std::sync::Arc;

use crate::app::{App, REPAINT_INTERVAL};
use crate::browser::Store;
use crate::memory::{Origin, differences};
use crate::state::{EditorState, lock};
use figure_four_params::Control;
use figure_four_params::preset::{Preset, factory};
use figure_four_player::feed::Receiver;
use figure_four_player::{Edit, HostParams};

pub struct Embedded {
    state: Arc<EditorState>,
    app: App,
}

impl Embedded {
    pub fn new(params: Arc<HostParams>, feed: Receiver, download: fn(&Preset)) -> Self {
        let state = Arc::new(EditorState::new(params.clone(), feed));
        let sink = Arc::new(move |control: Control, edit: Edit| {
            if let Edit::Move(position) = edit {
                params.move_to(control, position);
            }
        });
        Self { app: App::new(state.clone(), sink, Store::Downloads(download)), state }
    }

    pub fn show(&mut self, ui: &mut egui::Ui) {
        // A narrow page hides the window.
        self.app.is_unmapped = ui.ctx().content_rect().width() < 2.0;
        if self.app.show(ui) {
            ui.ctx().request_repaint_after(REPAINT_INTERVAL);
        }
    }

    /// A sound that is one of the factory's gets that one's name.
    pub fn load(&mut self, preset: &Preset) {
        let is_same = |other: &&Preset| differences(&other.sound, &preset.sound).next().is_none();
        let known = factory().iter().find(is_same);
        let origin = Origin::of(known.unwrap_or(preset), known.is_some());
        self.app.edits.load(origin);
    }

    pub fn nudge(&mut self, control: Control, position: f32) {
        self.app.edits.nudge(control, position);
    }

    pub fn forget_changes(&mut self) {
        self.app.edits.restart(self.app.edits.slots.clone());
    }

    pub fn offset(&self) -> f64 {
        lock(&self.state.feed).offset()
    }
}
