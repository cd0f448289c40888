//! The editor in a web page. It lives from the start, since the page's own controls work through it
//! even where it cannot be drawn.

use std::sync::Arc;

use crate::app::{App, REPAINT_INTERVAL};
use crate::browser::{self, Store};
use crate::memory::{Origin, differences};
use crate::state::{EditorState, lock};
use crate::tour;
use crate::views::Leveller;
use crate::widgets::takes_wheel;
use figure_four_params::preset::{Preset, factory};
use figure_four_params::{Control, Sound};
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
        let mut app = App::new(state.clone(), sink, Store::Downloads(download));
        app.is_paused = Some(true);
        Self { state, app }
    }

    pub fn show(&mut self, ui: &mut egui::Ui) {
        // A small page hides the window, and calls `follow` instead.
        if ui.ctx().content_rect().width() >= 2.0 && self.app.show(ui) {
            ui.ctx().request_repaint_after(REPAINT_INTERVAL);
        }
    }

    /// Keeps up with the sound while there is no window. `now` is on egui's clock.
    pub fn follow(&mut self, now: f64) {
        let app = &mut self.app;
        app.edits.begin_repaint(now);
        app.listen(now);
        // Neither could be turned off without the window.
        app.leveller = Leveller::default();
        self.state.stop_monitoring();
        app.warning.update(&app.edits, &app.measurements, now);
        app.edits.end_repaint();
    }

    /// Whether the wheel turns a control at this point of the window.
    pub fn takes_wheel(egui: &egui::Context, at: egui::Pos2) -> bool {
        takes_wheel(egui, at)
    }

    pub fn set_paused(&mut self, is_paused: bool) {
        self.app.is_paused = Some(is_paused);
    }

    /// Starts the measurements again for another song, which no test tone is to hide.
    pub fn change_song(&mut self) {
        lock(&self.state.feed).read(|_, _| {});
        self.app.measurements.forget_input();
        self.app.leveller.measure_again();
        self.app.tour.forget_tone();
        self.app.edits.switch_tone(false);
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

    /// Presses Inject or Clear. No host is in between, so the press need not be held.
    pub fn press(&mut self, control: Control) {
        self.app.edits.note_use(control);
        self.state.params.move_to(control, 1.0);
        self.state.params.move_to(control, 0.0);
    }

    /// The sound, or during the tour the one that the visitor had before.
    pub fn own_sound(&self) -> Sound {
        let slots = &self.app.edits.slots;
        let before = slots.before_tour.as_ref().filter(|_| tour::is_in_use(slots));
        before.map_or_else(|| self.state.params.sound(), |before| before.0.0)
    }

    /// The preset's name, as the window shows it.
    pub fn preset_title(&self) -> String {
        browser::title(&self.app.edits)
    }

    /// The window's warning and then the names of its cures, or nothing.
    pub fn warning(&self) -> Vec<&'static str> {
        let Some((sentence, cures)) = self.app.warning.words() else {
            return Vec::new();
        };
        [sentence].into_iter().chain(cures.iter().map(|cure| cure.words().0)).collect()
    }

    /// Applies the cure of this name, if the warning still offers it.
    pub fn cure(&mut self, name: &str) {
        let mut cures = self.app.warning.words().into_iter().flat_map(|(_, cures)| cures);
        if let Some(cure) = cures.find(|cure| cure.words().0 == name) {
            cure.apply(&mut self.app.edits);
        }
    }

    pub fn forget_changes(&mut self) {
        self.app.edits.restart(self.app.edits.slots.clone());
    }

    pub fn offset(&self) -> f64 {
        lock(&self.state.feed).offset()
    }
}
