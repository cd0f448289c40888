//! Opens the window for the host. `figure-four-editor` draws its contents.

#[cfg(target_os = "linux")]
mod first_paint;
mod handle;
mod keys;
mod notice;
#[cfg(all(feature = "screen-reader", not(target_os = "macos")))]
mod reader;
mod resize;
#[cfg(windows)]
mod scale;
#[cfg(target_os = "linux")]
mod visibility;
mod wheel;

use std::error::Error;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{
    Editor, EditorHandle, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor,
};
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{
    EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier, create_egui_editor,
};
#[cfg(not(target_os = "macos"))]
use raw_window_handle::HasWindowHandle;

use crate::panics;
use figure_four_editor::{App, EditorState, REPAINT_INTERVAL};
use figure_four_params::Control;
use figure_four_params::preset::Library;
use figure_four_player::feed::Receiver;
use figure_four_player::{Edit, HostParams};
use handle::{HAS_THREAD, RESIZE_HINT};
pub(crate) use notice::Notice;
use notice::Notify;

const AFTER_A_PANIC: &str = "The window has met a bug, and the host's log names it. \
    The sound and its settings are unharmed. Close the window and open it again.";

/// Takes an edit to the host, given the context that its window was opened with.
type Report = Arc<dyn Fn(&GuiContext, Control, Edit) + Send + Sync>;

/// Opens windows for the host. Each starts from the saved memory, so a loaded project gets its size.
#[derive(Clone)]
pub struct Opener {
    state: Arc<EditorState>,
    /// Pixels to a point, as the last window had them.
    scale_factor: Arc<AtomicF64>,
    notifier: RepaintNotifier,
    offered_keys: keys::Offered,
    report: Report,
    /// `None` in the standalone program, which has no project to save.
    notify: Option<Notify>,
}

impl Opener {
    pub(crate) fn new(
        params: Arc<HostParams>,
        feed: Receiver,
        notifier: RepaintNotifier,
        report: Report,
    ) -> Self {
        Self {
            state: Arc::new(EditorState::new(params, feed)),
            scale_factor: Arc::new(AtomicF64::new(1.0)),
            offered_keys: keys::Offered::new(notifier.clone()),
            notifier,
            report,
            notify: None,
        }
    }

    /// Sends the windows' edits here, whatever context the framework opens them with.
    pub(crate) fn report_to(&mut self, sink: impl Fn(Control, Edit) + Send + Sync + 'static) {
        self.report = Arc::new(move |_, control, edit| sink(control, edit));
    }

    /// Sends the windows' notices here. The host is not to be called before `sink` has returned.
    pub(crate) fn notify(&mut self, sink: impl Fn(Notice) + Send + Sync + 'static) {
        self.notify = Some(Arc::new(sink));
    }

    /// Offers the open window a key that the host has. Returns whether it takes it.
    pub(crate) fn offer_key(&self, key: egui::Key, modifiers: egui::Modifiers) -> bool {
        self.offered_keys.offer(key, modifiers)
    }

    /// The window's size at a scale, or at the scale that it last had.
    pub(crate) fn size_at(&self, scale_factor: Option<f64>) -> NativeSize<u32> {
        NativeSize::from_size(
            LogicalSize::<f32>::from(self.state.saved_size()).into(),
            self.or_last(scale_factor),
        )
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
        panics::catch(Err("the window's code has panicked".into()), || {
            let settings = EguiNiceSettings::new()
                .with_tile("Figure Four")
                .with_resize_hint(RESIZE_HINT)
                .with_repaint_poll_interval(REPAINT_INTERVAL);
            self.state.hidden.store(false, Relaxed);
            let (exit_signal, join) = handle::exit_signal();
            let (report, context) = (self.report.clone(), gui_context.clone());
            let sink = Arc::new(move |control, edit| report(&context, control, edit));
            let is_embedded = parent.is_some() || wait_for_parent;
            let host = host.map(|host| match self.notify.clone() {
                Some(notify) => notice::divert_closing(host, notify),
                None => host,
            });
            #[cfg(windows)]
            let follower = scale::Follower::default();
            let (resize_sender, resize_receiver, host) = match host {
                Some(host) if HAS_THREAD || (cfg!(windows) && is_embedded) => {
                    let (resize_sender, resize_receiver, host) = resize::intercept(host);
                    (Some(resize_sender), Some(resize_receiver), Some(host))
                }
                host => (None, None, host),
            };
            let window = Window {
                exit_signal,
                resize_sender,
                is_embedded,
                notify: self.notify.clone(),
                #[cfg(windows)]
                hwnd: follower.hwnd.clone(),
                #[cfg(not(target_os = "macos"))]
                keys: None,
                #[cfg(all(feature = "screen-reader", not(target_os = "macos")))]
                reader: None,
                offered_keys: self.offered_keys.clone(),
                #[cfg(target_os = "linux")]
                visibility: None,
                app: Some(App::new(self.state.clone(), sink, Library::user().into())),
                notifier: self.notifier.clone(),
                scale_factor: self.scale_factor.clone(),
            };
            let state =
                EguiEditorState::from_size(LogicalSize::<f32>::from(self.state.saved_size()), 1.0);
            let editor = create_egui_editor(state, self.notifier.clone(), settings, window)
                .ok_or("egui gave no editor")?;
            // On X11 a scale given at the start enlarges the contents but not the window.
            let spawned = editor.spawn(parent, wait_for_parent, None, gui_context, host)?;
            let spawned = handle::wrap(
                spawned,
                self.state.clone(),
                self.scale_factor.clone(),
                join,
                resize_receiver,
            );
            #[cfg(windows)]
            let mut spawned = spawned;
            #[cfg(windows)]
            {
                spawned.window.follower = is_embedded.then_some(follower);
            }
            if let Some(scale_factor) = fallback_scale_factor {
                spawned.handle.set_fallback_scale_factor(scale_factor, &spawned.window)?;
            }
            Ok(spawned)
        })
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
    /// `None` once it has panicked.
    app: Option<App>,
    exit_signal: Option<handle::ExitSignal>,
    resize_sender: Option<resize::ResizeSender>,
    is_embedded: bool,
    notify: Option<Notify>,
    #[cfg(windows)]
    hwnd: Arc<std::sync::OnceLock<isize>>,
    #[cfg(not(target_os = "macos"))]
    keys: Option<keys::Relay>,
    #[cfg(all(feature = "screen-reader", not(target_os = "macos")))]
    reader: Option<reader::Reader>,
    offered_keys: keys::Offered,
    #[cfg(target_os = "linux")]
    visibility: Option<visibility::Visibility>,
    notifier: RepaintNotifier,
    scale_factor: Arc<AtomicF64>,
}

impl Window {
    /// Except on X11 the window runs on the host's own thread, under the system's C code.
    fn with_app<T>(&mut self, work: impl FnOnce(&mut App) -> T) -> Option<T> {
        let result = panics::catch(None, || self.app.as_mut().map(work));
        if result.is_none() {
            // This ends its gestures and its test tone.
            panics::catch((), || self.app = None);
        }
        result
    }
}

impl NiceEguiApp for Window {
    fn build(
        &mut self,
        egui: egui::Context,
        _: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        self.scale_factor.store(frame.baseview_window().size().scale_factor, Relaxed);
        if let Some(exit_signal) = self.exit_signal.take() {
            exit_signal.tie_to_this_thread();
        }
        if let Some(resize_sender) = self.resize_sender.take() {
            egui.add_plugin(resize_sender);
        }
        #[cfg(not(target_os = "macos"))]
        if let Ok(window) = frame.baseview_window().window_handle() {
            #[cfg(target_os = "linux")]
            if let Err(error) = first_paint::secure(window.as_raw()) {
                nice_plug::nice_error!("The window may stay blank: {error}");
            }
            #[cfg(target_os = "linux")]
            {
                self.visibility = visibility::Visibility::new(window.as_raw());
                self.keys = keys::Relay::new(window.as_raw(), self.is_embedded);
            }
            #[cfg(windows)]
            if let raw_window_handle::RawWindowHandle::Win32(handle) = window.as_raw() {
                self.hwnd.get_or_init(|| handle.hwnd.get());
                let offered = self.offered_keys.clone();
                self.keys = keys::Relay::new(window.as_raw(), self.is_embedded, offered);
            }
            #[cfg(all(feature = "screen-reader", not(target_os = "macos")))]
            {
                self.reader =
                    Some(reader::Reader::new(&egui, window.as_raw(), self.notifier.clone()));
            }
        }
        if self.is_embedded {
            // Only the host may close its window.
            egui.options_mut(|options| options.quit_shortcuts.clear());
        }
        egui.add_plugin(wheel::Correction);
        egui.add_plugin(self.offered_keys.clone());
        figure_four_editor::install(&egui);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        #[cfg(target_os = "linux")]
        let used_before = keys::Use::of(ui.ctx());
        #[cfg(target_os = "linux")]
        if let Some(keys) = &mut self.keys {
            keys.read(ui.ctx());
        }
        #[cfg(target_os = "linux")]
        if let Some((app, visibility)) = self.app.as_mut().zip(self.visibility.as_ref()) {
            app.is_unmapped = visibility.is_unmapped();
        }
        let moving = self.with_app(|app| app.show(ui)).unwrap_or_else(|| {
            ui.centered_and_justified(|ui| ui.label(AFTER_A_PANIC));
            false
        });
        if self.with_app(App::take_dirty) == Some(true)
            && let Some(notify) = &self.notify
        {
            notify(Notice::Dirty);
        }
        let used = keys::Use::of(ui.ctx());
        self.offered_keys.note_use(used);
        frame.set_key_capture(used.capture(ui.input(|input| input.modifiers.command)));
        #[cfg(target_os = "linux")]
        if let Some(keys) = &mut self.keys {
            // The key that ends an entry or a menu is still the window's.
            keys.pass_on(used.max(used_before));
        }
        // The notifier is polled once a `REPAINT_INTERVAL`. Asking egui would draw as fast as the screen can.
        self.notifier.request_repaint_with(moving);
    }

    fn resized(&mut self, size: WindowSize) {
        self.scale_factor.store(size.scale_factor, Relaxed);
        self.with_app(|app| app.resized([size.logical.width as f32, size.logical.height as f32]));
    }
}
