//! The host's handle on an open window: the framework's own, with three gaps closed.

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use atomic_float::AtomicF64;
use nice_plug::editor::dpi::{LogicalSize, NativeSize};
use nice_plug::editor::{EditorHandle, ParentWindowHandle, ResizeHint, SpawnedEditor};
use nice_plug_egui::{EguiEditorHandle, baseview};

use crate::editor::lasting::Lasting;
use crate::editor::memory::{MAX_SIZE, MIN_SIZE};

pub(super) const RESIZE_HINT: ResizeHint = ResizeHint::resizable().with_min_max_logical_size(
    Some(LogicalSize::new(MIN_SIZE[0], MIN_SIZE[1])),
    Some(LogicalSize::new(MAX_SIZE[0], MAX_SIZE[1])),
);

/// A window's thread that takes longer to end is stuck, and must not take the host with it.
const PATIENCE: Duration = Duration::from_secs(2);

/// Goes to the window's thread, to tell when that has ended.
pub(super) struct Lifeline(#[expect(dead_code, reason = "only ever dropped")] mpsc::Sender<()>);

/// Waits for the [`Lifeline`] as it is dropped.
///
/// On X11 the framework can return from closing a window while the window's thread is still
/// tearing it down. The host would go on to destroy the parent window, or the plugin, under it.
pub(super) struct Join(mpsc::Receiver<()>);

pub(super) fn lifeline() -> (Option<Lifeline>, Join) {
    let (sender, receiver) = mpsc::channel();
    // Elsewhere windows run on the host's main thread.
    let has_thread = cfg!(all(unix, not(target_os = "macos")));
    (has_thread.then_some(Lifeline(sender)), Join(receiver))
}

impl Lifeline {
    pub fn tie_to_this_thread(self) {
        thread_local!(static TIED: Cell<Option<Lifeline>> = const { Cell::new(None) });
        TIED.set(Some(self));
    }
}

impl Drop for Join {
    fn drop(&mut self) {
        let _ = self.0.recv_timeout(PATIENCE);
    }
}

/// Dropping it closes the window and then waits.
pub struct Native(
    baseview::Window,
    #[expect(dead_code, reason = "only ever dropped")] Join,
);

pub struct Handle {
    inner: EguiEditorHandle,
    lasting: Arc<Lasting>,
    scale_factor: Arc<AtomicF64>,
}

pub(super) fn wrap(
    spawned: SpawnedEditor<EguiEditorHandle>,
    lasting: Arc<Lasting>,
    scale_factor: Arc<AtomicF64>,
    join: Join,
) -> SpawnedEditor<Handle> {
    SpawnedEditor {
        handle: Handle {
            inner: spawned.handle,
            lasting,
            scale_factor,
        },
        window: Native(spawned.window, join),
    }
}

impl EditorHandle for Handle {
    type Window = Native;
    type Error = baseview::Error;

    fn show(&self, window: &Native) -> Result<(), Self::Error> {
        self.lasting.hidden.store(false, Relaxed);
        self.inner.show(&window.0)
    }

    /// Some hosts hide a window instead of closing it, and it should cost as little.
    fn hide(&self, window: &Native) -> Result<(), Self::Error> {
        self.lasting.hidden.store(true, Relaxed);
        self.inner.hide(&window.0)
    }

    /// On X11 the framework's own limits ignore a scale that came from the host.
    fn adjust_size(&self, size: NativeSize<u32>, _: &Native) -> Option<NativeSize<u32>> {
        Some(RESIZE_HINT.adjust_size(size, size, self.scale_factor.load(Relaxed)))
    }

    fn run_until_closed(window: Native) -> Result<(), Self::Error> {
        EguiEditorHandle::run_until_closed(window.0)
    }

    fn set_parent(&self, parent: ParentWindowHandle, window: &Native) -> Result<(), Self::Error> {
        self.inner.set_parent(parent, &window.0)
    }

    fn set_size(&self, size: NativeSize<u32>, window: &Native) -> Result<(), Self::Error> {
        self.inner.set_size(size, &window.0)
    }

    fn set_fallback_scale_factor(&self, factor: f64, window: &Native) -> Result<(), Self::Error> {
        self.inner.set_fallback_scale_factor(factor, &window.0)
    }

    fn host_main_thread_callback(&self, window: &Native) {
        self.inner.host_main_thread_callback(&window.0);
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
