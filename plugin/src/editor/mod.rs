//! The plugin's window. This file opens it for the host; `app` lays it out.

mod app;
mod browser;
mod edits;
mod handle;
mod header;
mod hint;
mod memory;
mod panels;
mod pen;
mod pulse;
mod signals;
#[cfg(test)]
mod tests;
mod theme;
mod views;
mod widgets;

use std::error::Error;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use atomic_float::AtomicF64;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{
    Editor, EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor,
};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, create_egui_editor};

use crate::feed::Receiver;
use crate::params::HostParams;
use crate::preset::Library;
use app::App;
use memory::{MAX_SIZE, MIN_SIZE, Memory};

/// Moving views are drawn at most this often.
const FRAME_TIME: Duration = Duration::from_millis(33);

const RESIZE_HINT: ResizeHint = ResizeHint::resizable().with_min_max_logical_size(
    Some(LogicalSize::new(MIN_SIZE[0], MIN_SIZE[1])),
    Some(LogicalSize::new(MAX_SIZE[0], MAX_SIZE[1])),
);

/// What outlives a window.
struct Lasting {
    params: Arc<HostParams>,
    feed: Mutex<Receiver>,
    history: Mutex<edits::History>,
    /// Pixels to a point, as the last window had them.
    scale_factor: AtomicF64,
    /// Whether the host has hidden the open window.
    hidden: AtomicBool,
}

/// These locks are only ever taken by windows, never by the audio thread.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Opens windows for the host. Each starts from the saved memory, so a loaded project gets its size.
pub struct Opener(Arc<Lasting>);

impl Opener {
    pub(crate) fn new(params: Arc<HostParams>, feed: Receiver) -> Self {
        Self(Arc::new(Lasting {
            params,
            feed: Mutex::new(feed),
            history: Mutex::default(),
            scale_factor: AtomicF64::new(1.0),
            hidden: AtomicBool::new(false),
        }))
    }

    fn logical_size(&self) -> LogicalSize<f32> {
        Memory::parse(&self.0.params.editor_memory()).size.into()
    }
}

impl Editor for Opener {
    type Handle = handle::Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale_factor: Option<f64>,
        gui_context: GuiContext,
        host: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Self::Handle>, Box<dyn Error>> {
        let settings = EguiNiceSettings::new()
            .with_tile("Figure Four")
            .with_resize_hint(RESIZE_HINT)
            .with_repaint_poll_interval(FRAME_TIME);
        let repaint = lock(&self.0.feed).repaint.clone();
        self.0.hidden.store(false, Relaxed);
        let (lifeline, join) = handle::lifeline();
        let window = Window {
            lifeline,
            app: App::new(self.0.clone(), gui_context.clone(), Library::user()),
            lasting: self.0.clone(),
        };
        let state = EguiEditorState::from_size(self.logical_size(), 1.0);
        let editor =
            create_egui_editor(state, repaint, settings, window).ok_or("egui gave no editor")?;
        // On X11 a scale given at the start enlarges the contents but not the window.
        let spawned = editor.spawn(parent, wait_for_parent, None, gui_context, host)?;
        let spawned = handle::wrap(spawned, self.0.clone(), join);
        if let Some(scale_factor) = fallback_scale_factor {
            spawned
                .handle
                .set_fallback_scale_factor(scale_factor, &spawned.window)?;
        }
        Ok(spawned)
    }

    fn size(&self) -> NativeSize<u32> {
        NativeSize::from_size(
            self.logical_size().into(),
            self.0.scale_factor.load(Relaxed),
        )
    }

    fn resize_hint(&self) -> ResizeHint {
        RESIZE_HINT
    }

    unsafe fn assume_standalone_in_process(&self) {
        // SAFETY: the two functions ask the same of their callers.
        unsafe { nice_plug_egui::baseview::assume_standalone_in_process() };
    }
}

/// One window, from opening to closing.
struct Window {
    app: App,
    lifeline: Option<handle::Lifeline>,
    lasting: Arc<Lasting>,
}

impl NiceEguiApp for Window {
    fn build(
        &mut self,
        egui: egui::Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.lasting
            .scale_factor
            .store(frame.baseview_window().size().scale_factor, Relaxed);
        if let Some(lifeline) = self.lifeline.take() {
            lifeline.tie_to_this_thread();
        }
        theme::install(&egui);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut Frame) {
        let moving = self.app.show(ui);
        // Through the notifier rather than egui, which would draw as fast as the screen can.
        lock(&self.lasting.feed)
            .repaint
            .request_repaint_with(moving);
    }

    fn resized(&mut self, size: WindowSize) {
        self.lasting.scale_factor.store(size.scale_factor, Relaxed);
        self.app
            .resized([size.logical.width as f32, size.logical.height as f32]);
    }
}
