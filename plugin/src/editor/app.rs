//! One frame of the window: where everything goes.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use egui::{CursorIcon, Id, Rect, Role, Sense, Ui, Vec2, ViewportCommand, WidgetInfo, pos2, vec2};
use nice_plug::context::gui::GuiContext;

use super::browser::{self, Browser};
use super::canvas::Canvas;
use super::edits::Edits;
use super::lasting::{Lasting, lock};
use super::memory::{DEFAULT_SIZE, MAX_SIZE, MIN_SIZE, Memory};
use super::pen::{Cut, Pen, quantise};
use super::signals::Signals;
use super::theme::GAP;
use super::tour::Tour;
use super::{header, panels, theme, views};
use crate::feed::Subscription;
use crate::preset::{Library, PresetError};

pub(super) struct App {
    lasting: Arc<Lasting>,
    /// `None` while the window is hidden.
    subscription: Option<Subscription>,
    memory: Memory,
    /// The memory as it was last handed to the parameters, which save it with the project.
    saved: Memory,
    /// Whether a loaded state has asked for another size.
    resize_due: bool,
    edits: Edits,
    pub(super) signals: Signals,
    browser: Browser,
    tour: Tour,
    notice: Option<String>,
}

impl App {
    pub fn new(
        lasting: Arc<Lasting>,
        host: GuiContext,
        library: Result<Library, PresetError>,
    ) -> Self {
        let loaded = lasting.params.take_editor_memory_loaded();
        let memory = Memory::parse(&lasting.params.editor_memory());
        let mut edits = Edits::new(lasting.clone(), host, memory.slots.clone());
        if loaded {
            edits.restart(memory.slots.clone());
        }

        Self {
            lasting,
            subscription: None,
            saved: memory.clone(),
            memory,
            resize_due: false,
            edits,
            signals: Signals::new(),
            browser: Browser::new(library),
            tour: Tour::default(),
            notice: None,
        }
    }

    pub fn resized(&mut self, size: [f32; 2]) {
        self.memory.resize(size);
        self.sync_memory();
    }

    /// Takes up a state that the host has loaded, or else saves what has changed here.
    fn sync_memory(&mut self) {
        let params = &self.lasting.params;
        if params.take_editor_memory_loaded() {
            self.saved = Memory::parse(&params.editor_memory());
            self.resize_due |= self.saved.size != self.memory.size;
            self.memory = self.saved.clone();
            self.edits.restart(self.saved.slots.clone());
        }
        self.memory.slots.clone_from(&self.edits.slots);
        if self.memory != self.saved {
            params.set_editor_memory(self.memory.to_text());
            self.saved = self.memory.clone();
        }
    }

    /// Draws a frame. Returns whether another is needed even if nothing new happens.
    pub fn show(&mut self, ui: &mut Ui) -> bool {
        self.sync_memory();
        if std::mem::take(&mut self.resize_due) {
            ui.send_viewport_cmd(ViewportCommand::InnerSize(self.memory.size.into()));
        }
        if self.lasting.hidden.load(Relaxed) {
            self.subscription = None;
            return false;
        }
        self.subscription
            .get_or_insert_with(|| lock(&self.lasting.feed).subscribe());
        let now = ui.input(|input| input.time);
        self.edits.start_frame(now);
        let settings = self.lasting.params.sound().settings();
        self.signals.update(&mut lock(&self.lasting.feed), now);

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
            rate_hz: self.signals.rate_hz,
            notice: &mut self.notice,
            pointed_at: if self.memory.tour_dismissed {
                &[]
            } else {
                self.tour.controls()
            },
        };

        let mut rest = window / scale;
        canvas.pen.fill(rest, 0.0, theme::BACKGROUND);
        let corner = Rect::from_min_max(rest.max - Vec2::splat(18.0), rest.max);
        rest = rest.shrink2(vec2(10.0, 0.0));
        header::show(
            &mut canvas,
            rest.cut_top(48.0, 0.0),
            &mut self.browser,
            &mut self.memory.tour_dismissed,
        );
        let footer = views::rates(&canvas, rest.cut_bottom(26.0, 0.0));
        browser::about(&canvas, footer);
        let mut strip = rest.cut_bottom(134.0, GAP);
        panels::main(&mut canvas, rest.cut_left(216.0, GAP));
        views::meters(&mut canvas, strip.cut_right(84.0, GAP), &mut self.signals);
        panels::strip(&mut canvas, strip);

        let notice_at = rest.center_top();
        if self.memory.tour_dismissed {
            self.tour = Tour::default();
        } else {
            self.memory.tour_dismissed =
                self.tour
                    .show(&mut canvas, rest.cut_top(38.0, GAP), self.signals.offset);
        }
        let [mut lower, spectrum] = rest
            .cut_bottom((rest.height() * 0.42).round(), GAP)
            .columns([0.57, 0.43], GAP);
        let [circuit, scope] = rest.columns([0.57, 0.43], GAP);
        views::circuit(&canvas, circuit, &self.signals);
        views::scope(
            &mut canvas,
            scope,
            &mut self.signals,
            &mut self.memory.compare,
        );
        views::curve(
            &canvas,
            lower.cut_right((lower.width() * 0.35).round(), GAP),
            &self.signals,
        );
        views::offset(&canvas, lower, &self.signals);
        views::spectrum(&canvas, spectrum, &self.signals);

        resize_corner(&canvas, corner, window.size());
        if !self.browser.show(&mut canvas) {
            header::notice(&mut canvas, notice_at);
        }

        let editing = self.edits.finish_frame();
        self.sync_memory();
        editing || self.signals.is_moving()
    }
}

/// A corner to drag, since many hosts give a plugin's window no border.
fn resize_corner(canvas: &Canvas, rect: Rect, window: Vec2) {
    let id = Id::unique("resize");
    let response = canvas
        .pen
        .interact(canvas.ui, rect, id, Sense::DRAG)
        .on_hover_cursor(CursorIcon::ResizeNwSe);
    response.widget_info(|| WidgetInfo::labeled(Role::Splitter, true, "Resize"));
    if response.drag_started() {
        canvas.ui.data_mut(|data| data.insert_temp(id, window));
    }
    if let Some(moved) = response.total_drag_delta()
        && let Some(start) = canvas.ui.data(|data| data.get_temp::<Vec2>(id))
    {
        canvas.ui.send_viewport_cmd(ViewportCommand::InnerSize(
            (start + moved).clamp(MIN_SIZE.into(), MAX_SIZE.into()),
        ));
    }
    let color = if response.hovered() {
        theme::TEXT
    } else {
        theme::MUTED.gamma_multiply(0.6)
    };
    let corner = rect.max - Vec2::splat(4.0);
    for length in [4.0, 8.0, 12.0] {
        canvas.pen.line(
            [
                pos2(corner.x - length, corner.y),
                pos2(corner.x, corner.y - length),
            ],
            1.0,
            color,
        );
    }
}
