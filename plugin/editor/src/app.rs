//! One repaint of the window: what is read, drawn and saved.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use egui::{Key, Rect, Ui, Vec2, ViewportCommand, vec2};
use figure_four_dsp::Settings;

use crate::browser::{Browser, Store};
use crate::canvas::Canvas;
use crate::edits::Edits;
use crate::layout::{footer, header, patent, work};
use crate::measure::measurements::Measurements;
use crate::memory::{Arrangement, DEFAULT_SIZE, Memory};
use crate::pen::{Cut, Pen, quantise};
use crate::state::{EditorState, IS_WEB, lock};
use crate::theme;
use crate::tour::Tour;
use crate::views::{Leveller, Matcher};
use crate::warning::Warning;
use crate::widgets::finish_typing;
use figure_four_params::Control;
use figure_four_player::EditSink;
use figure_four_player::feed::Subscription;

/// Moving views are drawn at most this often.
pub const REPAINT_INTERVAL: Duration = Duration::from_millis(33);

/// One open window.
pub struct App {
    state: Arc<EditorState>,
    /// Whether the window is off the screen, though the host has not said so.
    pub is_unmapped: bool,
    /// Whether the page is paused, or `None` in a host.
    pub(crate) is_paused: Option<bool>,
    /// `None` while the window is hidden.
    subscription: Option<Subscription>,
    memory: Memory,
    /// The memory as it was last handed to the parameters, which save it with the project.
    saved: Memory,
    /// Whether a loaded state has asked for another size.
    must_resize: bool,
    /// Whether the slots have changed since [`Self::take_dirty`].
    is_dirty: bool,
    pub(crate) edits: Edits,
    pub(crate) measurements: Measurements,
    browser: Browser,
    pub(crate) tour: Tour,
    pub(crate) warning: Warning,
    pub(crate) matcher: Matcher,
    pub(crate) leveller: Leveller,
    notice: Option<String>,
}

impl App {
    pub fn new(state: Arc<EditorState>, host: EditSink, store: Store) -> Self {
        let loaded = state.params.take_editor_memory_loaded();
        let memory = Memory::parse(&state.params.editor_memory());
        let mut edits = Edits::new(state.clone(), host, memory.slots.clone());
        if loaded {
            edits.restart(memory.slots.clone());
        }

        Self {
            state,
            is_unmapped: false,
            is_paused: None,
            subscription: None,
            saved: memory.clone(),
            memory,
            must_resize: false,
            is_dirty: false,
            edits,
            measurements: Measurements::new(),
            browser: Browser::new(store),
            tour: Tour::default(),
            warning: Warning::default(),
            matcher: Matcher::default(),
            leveller: Leveller::default(),
            notice: None,
        }
    }

    pub fn resized(&mut self, size: [f32; 2]) {
        self.memory.resize(size);
        self.sync_memory();
    }

    /// Whether the project has work to save that no parameter shows, once for each change.
    pub fn take_dirty(&mut self) -> bool {
        std::mem::take(&mut self.is_dirty)
    }

    /// Takes up a state that the host has loaded, or else saves what has changed here.
    fn sync_memory(&mut self) {
        let params = &self.state.params;
        if params.take_editor_memory_loaded() {
            self.saved = Memory::parse(&params.editor_memory());
            self.must_resize |= self.saved.size != self.memory.size;
            self.memory = self.saved.clone();
            self.edits.restart(self.saved.slots.clone());
        }
        self.memory.slots.clone_from(&self.edits.slots);
        if self.memory != self.saved {
            self.is_dirty |= self.memory.slots != self.saved.slots;
            params.set_editor_memory(self.memory.to_text());
            self.saved = self.memory.clone();
        }
    }

    /// Reads the feed, and returns the settings that are heard.
    pub(crate) fn listen(&mut self, now: f64) -> Settings {
        if self.subscription.is_none() {
            // What was measured before the window was hidden says nothing of the time since.
            (self.measurements, self.leveller) = (Measurements::new(), Leveller::default());
            self.state.stop_monitoring();
            self.subscription = Some(lock(&self.state.feed).subscribe());
        }
        let (settings, measurements) = (self.edits.heard().settings(), &mut self.measurements);
        measurements.is_paused = self.is_paused;
        measurements.traces.follow_presses(self.edits.uses(Control::Inject));
        if self.edits.take_new_sound() {
            measurements.note_new_sound();
        }
        measurements.update(&mut lock(&self.state.feed), &settings, now);
        self.edits.offset_is_leaving &= measurements.awaits_sound();
        // A plugin that is not yet active forgets the presses by itself.
        self.edits.drops_presses =
            self.is_paused.unwrap_or(measurements.is_stopped() && measurements.format.is_some());
        settings
    }

    /// Draws the window. Returns whether another repaint is needed even if nothing new happens.
    pub fn show(&mut self, ui: &mut Ui) -> bool {
        self.sync_memory();
        if std::mem::take(&mut self.must_resize) {
            ui.send_viewport_cmd(ViewportCommand::InnerSize(self.memory.size.into()));
        }
        let now = ui.input(|input| input.time);
        self.edits.begin_repaint(now);
        if self.is_unmapped || self.state.hidden.load(Relaxed) {
            self.subscription = None;
            self.edits.take_new_sound();
            // The host must not be left recording a gesture.
            return self.edits.end_repaint();
        }
        if !ui.ctx().text_edit_focused() {
            // The space bar is the host's. Left alone, egui would click the focused button with it.
            ui.input_mut(|input| input.consume_key(input.modifiers, Key::Space));
        }
        let settings = self.listen(now);

        let window = ui.ctx().content_rect();
        let scale = quantise((window.size() / Vec2::from(DEFAULT_SIZE)).min_elem());
        let sound = self.edits.sound();
        let accent = theme::accent(sound.settings().circuit);
        theme::apply(ui.ctx(), scale, accent);
        ui.reset_style();
        let mut canvas = Canvas {
            pen: Pen::new(ui.painter().clone(), scale, accent),
            ui,
            edits: &mut self.edits,
            sound,
            settings,
            rate_hz: self.measurements.rate_hz(),
            notice: &mut self.notice,
            pointed_at: match self.memory.arrangement {
                Arrangement::Patent if !self.memory.tour_dismissed => self.tour.controls(),
                _ => &[],
            },
        };

        finish_typing(&mut canvas);

        let mut rest = window / scale;
        canvas.pen.fill(rest, 0.0, theme::BACKGROUND);
        let corner = Rect::from_min_max(rest.max - Vec2::splat(18.0), rest.max);
        rest = rest.shrink2(vec2(10.0, 0.0));
        let (top, bottom) = (rest.cut_top(48.0, 0.0), rest.cut_bottom(34.0, 0.0));
        let had_tour = !self.memory.tour_dismissed;
        header::show(&mut canvas, top, &mut self.browser, &mut self.memory);
        let measurements = &mut self.measurements;
        match self.memory.arrangement {
            Arrangement::Patent => {
                patent::show(&mut canvas, rest, measurements, &mut self.tour, &mut self.memory)
            }
            Arrangement::Work => {
                work::show(&mut canvas, rest, measurements, (&mut self.matcher, &mut self.leveller))
            }
        }
        self.leveller.update(&mut canvas, measurements);
        if had_tour && self.memory.tour_dismissed {
            self.tour.end(canvas.edits);
        }
        self.matcher.finish(&mut canvas);
        let is_patent = self.memory.arrangement == Arrangement::Patent;
        let leveller = is_patent.then_some(&mut self.leveller);
        let bottom = footer::switches(&mut canvas, bottom, leveller, measurements);
        match self.warning.update(canvas.edits, measurements, now) {
            true => self.warning.show(&mut canvas, bottom),
            false => footer::status(&canvas, bottom, measurements, is_patent),
        }
        if !IS_WEB {
            footer::resize_corner(&canvas, corner, window.size());
        }
        if !self.browser.show(&mut canvas) {
            header::notice(&mut canvas, rest.center_top());
        }

        self.tour.follow_with_tone(&mut self.edits);
        let editing = self.edits.end_repaint();
        self.sync_memory();
        editing
            || self.measurements.is_moving()
            || self.matcher.is_busy()
            || self.leveller.is_busy()
            || self.warning.is_leaving(now)
            // Only a later repaint can find that the host has stopped under the test tone.
            || (self.edits.tone_is_on() && !self.measurements.is_stopped())
    }
}
