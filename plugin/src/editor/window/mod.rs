//! Opens the window for the host. `app` draws its contents.

#[cfg(target_os = "linux")]
mod first_frame;
mod handle;
mod keys;
mod resize;

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use atomic_float::AtomicF64;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{
    Editor, EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor,
};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, create_egui_editor};
use raw_window_handle::HasWindowHandle;

use super::app::App;
use super::lasting::{Lasting, lock};
use super::memory::Memory;
use super::theme;
use crate::feed::Receiver;
use crate::params::HostParams;
use crate::preset::Library;
use handle::{HAS_THREAD, RESIZE_HINT};

/// Moving views are drawn at most this often.
const FRAME_TIME: Duration = Duration::from_millis(33);

/// Opens windows for the host. Each starts from the saved memory, so a loaded project gets its size.
#[derive(Clone)]
pub struct Opener {
    pub(super) lasting: Arc<Lasting>,
    /// Pixels to a point, as the last window had them.
    scale_factor: Arc<AtomicF64>,
    /// Where edits go, if not to the framework.
    context: Option<GuiContext>,
}

impl Opener {
    pub(crate) fn new(params: Arc<HostParams>, feed: Receiver) -> Self {
        Self {
            lasting: Arc::new(Lasting::new(params, feed)),
            scale_factor: Arc::new(AtomicF64::new(1.0)),
            context: None,
        }
    }

    /// Sends the windows' edits here, whatever context the framework opens them with.
    pub(crate) fn report_to(&mut self, context: GuiContext) {
        self.context = Some(context);
    }

    /// The window's size at a scale, or at the scale that it last had.
    pub(crate) fn size_at(&self, scale_factor: Option<f64>) -> NativeSize<u32> {
        NativeSize::from_size(self.logical_size().into(), self.or_last(scale_factor))
    }

    /// The nearest size that the window can have at a scale, or at the scale that it last had.
    pub(crate) fn nearest_size(
        &self,
        size: NativeSize<u32>,
        scale_factor: Option<f64>,
    ) -> NativeSize<u32> {
        RESIZE_HINT.adjust_size(size, size, self.or_last(scale_factor))
    }

    fn or_last(&self, scale_factor: Option<f64>) -> f64 {
        scale_factor.unwrap_or_else(|| self.scale_factor.load(Relaxed))
    }

    fn logical_size(&self) -> LogicalSize<f32> {
        Memory::parse(&self.lasting.params.editor_memory())
            .size
            .into()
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
        let repaint = lock(&self.lasting.feed).repaint.clone();
        self.lasting.hidden.store(false, Relaxed);
        let (lifeline, join) = handle::lifeline();
        let gui_context = self.context.clone().unwrap_or(gui_context);
        let (wisher, asker, host) = match host {
            Some(host) if HAS_THREAD => {
                let (wisher, asker, host) = resize::intercept(host);
                (Some(wisher), Some(asker), Some(host))
            }
            host => (None, None, host),
        };
        let window = Window {
            lifeline,
            wisher,
            is_embedded: parent.is_some() || wait_for_parent,
            keys: None,
            app: App::new(self.lasting.clone(), gui_context.clone(), Library::user()),
            lasting: self.lasting.clone(),
            scale_factor: self.scale_factor.clone(),
        };
        let state = EguiEditorState::from_size(self.logical_size(), 1.0);
        let editor =
            create_egui_editor(state, repaint, settings, window).ok_or("egui gave no editor")?;
        // On X11 a scale given at the start enlarges the contents but not the window.
        let spawned = editor.spawn(parent, wait_for_parent, None, gui_context, host)?;
        let spawned = handle::wrap(
            spawned,
            self.lasting.clone(),
            self.scale_factor.clone(),
            join,
            asker,
        );
        if let Some(scale_factor) = fallback_scale_factor {
            spawned
                .handle
                .set_fallback_scale_factor(scale_factor, &spawned.window)?;
        }
        Ok(spawned)
    }

    fn size(&self) -> NativeSize<u32> {
        self.size_at(None)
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
    wisher: Option<resize::Wisher>,
    is_embedded: bool,
    keys: Option<keys::Relay>,
    lasting: Arc<Lasting>,
    scale_factor: Arc<AtomicF64>,
}

impl NiceEguiApp for Window {
    fn build(
        &mut self,
        egui: egui::Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.scale_factor
            .store(frame.baseview_window().size().scale_factor, Relaxed);
        if let Some(lifeline) = self.lifeline.take() {
            lifeline.tie_to_this_thread();
        }
        if let Some(wisher) = self.wisher.take() {
            egui.add_plugin(wisher);
        }
        if let Ok(window) = frame.baseview_window().window_handle() {
            #[cfg(target_os = "linux")]
            if let Err(error) = first_frame::secure(window.as_raw()) {
                nice_plug::nice_error!("The window may stay blank: {error}");
            }
            if self.is_embedded {
                self.keys = keys::Relay::new(window.as_raw());
            }
        }
        theme::install(&egui);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, _: &mut Frame) {
        let used = keys::Use::of(ui.ctx());
        let moving = self.app.show(ui);
        if let Some(keys) = &mut self.keys {
            // The key that ends an entry or a menu is still the window's.
            keys.pass_on(ui.ctx(), used.max(keys::Use::of(ui.ctx())));
        }
        // The notifier is polled once a `FRAME_TIME`. Asking egui would draw as fast as the screen can.
        lock(&self.lasting.feed)
            .repaint
            .request_repaint_with(moving);
    }

    fn resized(&mut self, size: WindowSize) {
        self.scale_factor.store(size.scale_factor, Relaxed);
        self.app
            .resized([size.logical.width as f32, size.logical.height as f32]);
    }
}
