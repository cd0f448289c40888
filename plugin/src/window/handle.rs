//! The host's handle on an open window: the framework's own, with its gaps closed.

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use atomic_float::AtomicF64;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{EditorHandle, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug::nice_error;
use nice_plug_egui::{EguiEditorHandle, baseview};

use super::resize::ResizeReceiver;
#[cfg(windows)]
use super::scale::Follower;
use crate::panics;
use figure_four_editor::EditorState;
use figure_four_editor::{MAX_SIZE, MIN_SIZE};

pub(super) const RESIZE_HINT: ResizeHint = ResizeHint::resizable().with_min_max_logical_size(
    Some(LogicalSize::new(MIN_SIZE[0], MIN_SIZE[1])),
    Some(LogicalSize::new(MAX_SIZE[0], MAX_SIZE[1])),
);

/// On X11 a window runs on a thread of its own, and elsewhere on the host's main thread.
pub(super) const HAS_THREAD: bool = cfg!(all(unix, not(target_os = "macos")));

/// A window's thread that takes longer to end is stuck, and must not take the host with it.
const PATIENCE: Duration = Duration::from_secs(2);

/// Goes to the window's thread, to tell when that has ended.
pub(super) struct ExitSignal(#[expect(dead_code, reason = "only ever dropped")] mpsc::Sender<()>);

/// Waits for the [`ExitSignal`] as it is dropped.
///
/// On X11 the framework can return from closing a window while the window's thread is still
/// tearing it down. The host would go on to destroy the parent window, or the plugin, under it.
pub(super) struct Join(mpsc::Receiver<()>);

pub(super) fn exit_signal() -> (Option<ExitSignal>, Join) {
    let (sender, receiver) = mpsc::channel();
    (HAS_THREAD.then_some(ExitSignal(sender)), Join(receiver))
}

impl ExitSignal {
    pub fn tie_to_this_thread(self) {
        thread_local!(static TIED: Cell<Option<ExitSignal>> = const { Cell::new(None) });
        TIED.set(Some(self));
    }
}

impl Drop for Join {
    fn drop(&mut self) {
        let _ = self.0.recv_timeout(PATIENCE);
    }
}

/// Dropping it closes the window and then waits.
pub struct Native {
    inner: baseview::Window,
    resize_receiver: Option<ResizeReceiver>,
    /// Whether the host has set a size since the window last asked for one.
    was_sized: Cell<bool>,
    /// `None` for a window that has no parent, which the framework scales well by itself.
    #[cfg(windows)]
    pub(super) follower: Option<Follower>,
    /// Whether the window has taken a new scale, and so a size that the host has yet to hear of.
    was_scaled: Cell<bool>,
    _join: Join,
}

pub struct Handle {
    inner: EguiEditorHandle,
    state: Arc<EditorState>,
    scale_factor: Arc<AtomicF64>,
}

pub(super) fn wrap(
    spawned: SpawnedEditor<EguiEditorHandle>,
    state: Arc<EditorState>,
    scale_factor: Arc<AtomicF64>,
    join: Join,
    resize_receiver: Option<ResizeReceiver>,
) -> SpawnedEditor<Handle> {
    SpawnedEditor {
        handle: Handle { inner: spawned.handle, state, scale_factor },
        window: Native {
            inner: spawned.window,
            resize_receiver,
            was_sized: Cell::new(false),
            #[cfg(windows)]
            follower: None,
            was_scaled: Cell::new(false),
            _join: join,
        },
    }
}

impl Handle {
    #[cfg(windows)]
    fn follow_scale(&self, window: &Native) {
        let Some(follower) = &window.follower else { return };
        let size = || self.state.saved_size().into();
        let followed = panics::catch(Ok(false), || follower.follow(&window.inner, size));
        if followed.inspect_err(|error| nice_error!("Cannot scale: {error}")).unwrap_or(true) {
            self.scale_factor.store(window.inner.size().scale_factor, Relaxed);
            window.was_scaled.set(true);
        }
    }

    /// Elsewhere the framework follows the scale by itself.
    #[cfg(not(windows))]
    fn follow_scale(&self, _: &Native) {}
}

impl EditorHandle for Handle {
    type Window = Native;
    type Error = baseview::Error;

    fn show(&self, window: &Native) -> Result<(), Self::Error> {
        self.state.hidden.store(false, Relaxed);
        self.follow_scale(window);
        panics::catch(Ok(()), || self.inner.show(&window.inner))
    }

    /// Some hosts hide a window instead of closing it, and it should cost as little.
    fn hide(&self, window: &Native) -> Result<(), Self::Error> {
        self.state.hidden.store(true, Relaxed);
        // A hidden window may draw no further repaint in which to stop its tone.
        self.state.stop_monitoring();
        panics::catch(Ok(()), || self.inner.hide(&window.inner))
    }

    /// On X11 the framework's own limits ignore a scale that came from the host.
    fn adjust_size(&self, size: NativeSize<u32>, _: &Native) -> Option<NativeSize<u32>> {
        Some(RESIZE_HINT.adjust_size(size, size, self.scale_factor.load(Relaxed)))
    }

    fn run_until_closed(window: Native) -> Result<(), Self::Error> {
        EguiEditorHandle::run_until_closed(window.inner)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Native) -> Result<(), Self::Error> {
        panics::catch(Ok(()), || self.inner.set_parent(parent, &window.inner))?;
        self.follow_scale(window);
        Ok(())
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Native) -> Result<(), Self::Error> {
        window.was_sized.set(true);
        panics::catch(Ok(()), || self.inner.set_size(size, &window.inner))
    }

    fn set_fallback_scale_factor(&self, factor: f64, window: &Native) -> Result<(), Self::Error> {
        #[cfg(windows)]
        if let Some(follower) = &window.follower {
            follower.note_host_scale(factor);
            if follower.hwnd.get().is_none() {
                // The host is about to ask how much room to make.
                self.scale_factor.store(factor, Relaxed);
            }
            self.follow_scale(window);
            return Ok(());
        }
        panics::catch(Ok(()), || self.inner.set_fallback_scale_factor(factor, &window.inner))
    }

    fn host_main_thread_callback(&self, window: &Native) {
        panics::catch((), || self.inner.host_main_thread_callback(&window.inner));
        let Some(resize_receiver) = &window.resize_receiver else {
            return;
        };
        self.follow_scale(window);
        let scaled = window.was_scaled.take().then(|| window.inner.size().physical.into());
        let Some(request) = resize_receiver.take_request().or(scaled) else {
            return;
        };
        let scale_factor = self.scale_factor.load(Relaxed);
        window.was_sized.set(false);
        // A host that agrees may set a size of its choice at once, later or not at all.
        if resize_receiver.ask(request, scale_factor) && !window.was_sized.get() {
            let size = NativeSize::from_size(request, scale_factor);
            if let Err(error) = self.set_size(size, window) {
                nice_error!("Cannot resize the window: {error}");
            }
        }
    }

    fn state_changed(&self) {
        self.inner.state_changed();
    }

    fn param_value_changed(&self, id: &str, position: f32) {
        self.inner.param_value_changed(id, position);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.inner.param_modulation_changed(id, offset);
    }
}
