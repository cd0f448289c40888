//! The window as a VST3 host sees it. This stands in for the wrapper's view, which drops an early
//! scale, shares the window with a worker thread, and leaks a handler at each opening.
//!
//! Everything here runs on the host's UI thread. A timer collects the window's edits and its requests
//! for another size: on X11 since the window has a thread of its own, and on Windows since a host
//! that handles messages during a call from a repaint would start a second one, which panics.

use std::cell::{Cell, RefCell};
use std::error::Error;
use std::ffi::{CStr, c_void};
use std::ptr;
use std::rc::{Rc, Weak};
use std::sync::{Arc, mpsc};

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::{NativeSize, Size};
use nice_plug::editor::{
    Editor, EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle,
    SpawnedEditor,
};
use nice_plug::prelude::nice_error;
use nice_plug::wrapper::vst3::vst3::Steinberg::*;
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::context::NoContext;
use super::handler::{Handler, Report};
#[cfg(not(windows))]
use super::run_loop::Timer;
use super::{answer, keys, verdict};
use crate::host::quirks::Quirk;
use crate::host::system;
#[cfg(windows)]
use crate::host::timer::Timer;
use crate::panics;
use crate::window::{Notice, Opener};
use figure_four_player::Edit;

/// The host keeps calling while the window is hidden, so a faster timer would cost it for nothing.
const TIMER_MILLISECONDS: u32 = 20;
/// The host has laid out its frame after so many turns of the timer.
const SETTLING_TURNS: u64 = 15;

const IS_X11: bool = cfg!(all(unix, not(target_os = "macos")));
const PLATFORM: FIDString = if IS_X11 {
    kPlatformTypeX11EmbedWindowID
} else if cfg!(windows) {
    kPlatformTypeHWND
} else {
    kPlatformTypeNSView
};

type Channel<T> = (mpsc::Sender<T>, mpsc::Receiver<T>);
type Window = SpawnedEditor<<Opener as Editor>::Handle>;

pub(super) fn create(opener: Opener, handler: Arc<Handler>) -> Option<ComPtr<IPlugView>> {
    if !system::can_open_window() {
        return None;
    }
    let state = Rc::new(ViewState {
        opener,
        handler,
        view: Cell::new(ptr::null_mut()),
        host: RefCell::default(),
        scale: Cell::default(),
        size: Cell::default(),
        window: RefCell::default(),
        timer: RefCell::default(),
        turns: Cell::default(),
        poses_as_fixed: Cell::default(),
        reports: mpsc::channel(),
    });
    let view = ComWrapper::new(View(state.clone())).to_com_ptr::<IPlugView>()?;
    state.view.set(view.as_ptr());
    Some(view)
}

/// The window and the host's objects around it. The host may call back during any call to it, so no borrow is
/// held across one.
struct ViewState {
    opener: Opener,
    handler: Arc<Handler>,
    /// The view that owns this. A counted pointer would keep it alive for ever.
    view: Cell<*mut IPlugView>,
    host: RefCell<Option<ComPtr<IPlugFrame>>>,
    /// The scale that the host last sent, whether or not a window was open.
    scale: Cell<Option<f64>>,
    /// The size that the host last read or set.
    size: Cell<Option<NativeSize<u32>>>,
    window: RefCell<Option<Rc<Window>>>,
    timer: RefCell<Option<Timer>>,
    /// How often the timer has called since the window opened.
    turns: Cell<u64>,
    poses_as_fixed: Cell<bool>,
    reports: Channel<Report>,
}

impl ViewState {
    fn window(&self) -> Option<Rc<Window>> {
        self.window.borrow().clone()
    }

    fn open(self: &Rc<Self>, parent: ParentWindowHandle) -> Result<(), Box<dyn Error>> {
        *self.timer.borrow_mut() = self.start_timer();
        self.turns.set(0);
        let host = HostMethods {
            callbacks: Box::new(Callbacks(Rc::downgrade(self))),
            main_thread_caller: Box::new(Polled),
        };
        let (mut opener, scale) = (self.opener.clone(), self.scale.get());
        let (edits, notices) = (self.sink(), self.sink());
        opener.report_to(move |control, edit| edits(Report::Edit(control, edit)));
        // VST3 has no way to tell the host that the window has closed.
        opener.notify(move |notice| {
            if notice == Notice::Dirty {
                notices(Report::Dirty);
            }
        });
        let context = GuiContext::new(Arc::new(NoContext));
        let window = Rc::new(opener.spawn(Some(parent), false, scale, context, Some(host))?);
        *self.window.borrow_mut() = Some(window.clone());
        window.handle.show(&window.window)?;
        self.fit();
        Ok(())
    }

    fn start_timer(self: &Rc<Self>) -> Option<Timer> {
        let state = Rc::downgrade(self);
        let tick = move || {
            if let Some(state) = state.upgrade() {
                state.on_timer();
            }
        };
        #[cfg(windows)]
        return Timer::start(TIMER_MILLISECONDS, tick);
        #[cfg(not(windows))]
        {
            let run_loop = self.host.borrow().as_ref().filter(|_| IS_X11)?.cast()?;
            Timer::start(run_loop, TIMER_MILLISECONDS, tick)
        }
    }

    /// Without a timer the window calls the host itself. On macOS that is from the UI thread.
    fn sink(&self) -> impl Fn(Report) + use<> {
        let queue = self.timer.borrow().as_ref().map(|_| self.reports.0.clone());
        let handler = self.handler.clone();
        move |report| {
            if let Report::Edit(control, Edit::Begin) = report {
                handler.shared.note_begin(control);
            }
            match &queue {
                Some(queue) => drop(queue.send(report)),
                None => {
                    handler.pass_on(report);
                    handler.announce_latency();
                }
            }
        }
    }

    fn on_timer(&self) {
        self.pass_on_edits();
        let Some(window) = self.window() else { return };
        window.handle.host_main_thread_callback(&window.window);
        self.turns.update(|turns| turns + 1);
        let quirks = &self.handler.shared.quirks;
        if self.turns.get() == SETTLING_TURNS && quirks.has(Quirk::DeclareLeastSize) {
            self.poses_as_fixed.set(true);
            self.request_size(self.opener.nearest_size(NativeSize::new(1, 1), None));
            self.poses_as_fixed.set(false);
        }
    }

    fn pass_on_edits(&self) {
        self.reports.1.try_iter().for_each(|report| self.handler.pass_on(report));
        self.handler.announce_latency();
    }

    fn close(&self) {
        drop(self.timer.take());
        if let Some(window) = self.window.take() {
            drop(window);
            // A window that closes in mid-drag ends its gesture as it goes.
            self.pass_on_edits();
        }
        self.size.set(None);
    }

    /// Only an open window knows the system's scale, so the host may have made room for another
    /// size. If it will not follow the window, the window follows it.
    fn fit(&self) {
        let needed = self.opener.size();
        if let Some(size) = self.size.get().filter(|&size| size != needed)
            && !self.request_size(needed)
        {
            self.resize_window(size);
        }
    }

    fn request_size(&self, size: NativeSize<u32>) -> bool {
        let Some(host) = self.host.borrow().clone() else {
            return false;
        };
        // SAFETY: a window is open, so the view is alive.
        let granted = unsafe { host.resizeView(self.view.get(), &mut rectangle(size)) };
        granted == kResultOk
    }

    fn resize_window(&self, size: NativeSize<u32>) -> bool {
        self.window().is_none_or(|window| window.handle.set_size(size, &window.window).is_ok())
    }
}

fn rectangle(size: NativeSize<u32>) -> ViewRect {
    ViewRect { left: 0, top: 0, right: size.width as i32, bottom: size.height as i32 }
}

/// A rectangle turned inside out counts as one pixel.
fn size_of_rectangle(rectangle: &ViewRect) -> NativeSize<u32> {
    let length = |from: i32, to: i32| to.saturating_sub(from).max(1) as u32;
    NativeSize::new(
        length(rectangle.left, rectangle.right),
        length(rectangle.top, rectangle.bottom),
    )
}

struct Callbacks(Weak<ViewState>);

impl HostCallbacks for Callbacks {
    fn request_resize(&mut self, size: Size, scale: f64) -> Result<(), Box<dyn Error>> {
        let state = self.0.upgrade().ok_or("the view is gone")?;
        // A window that is still opening is fitted once it is open.
        if state.window().is_none() || state.request_size(NativeSize::from_size(size, scale)) {
            return Ok(());
        }
        Err("the host refused the size".into())
    }

    fn destroyed(&mut self) {}
}

/// The timer calls the window back whether it asks or not.
struct Polled;

impl HostMainThreadCaller for Polled {
    fn call_main_thread(&mut self) {}
}

struct View(Rc<ViewState>);

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl Drop for View {
    fn drop(&mut self) {
        panics::catch((), || self.0.close());
    }
}

/// The host's window, if it is one.
fn parent_handle(parent: *mut c_void) -> Option<ParentWindowHandle> {
    let parent = ptr::NonNull::new(parent)?;
    Some(if IS_X11 {
        ParentWindowHandle::XlibWindow(parent.addr().get() as _)
    } else if cfg!(windows) {
        ParentWindowHandle::Win32Hwnd(parent.addr().cast_signed())
    } else {
        ParentWindowHandle::AppKitNsView(parent)
    })
}

impl IPlugViewTrait for View {
    unsafe fn isPlatformTypeSupported(&self, platform: FIDString) -> tresult {
        // SAFETY: both are C strings.
        verdict(
            !platform.is_null() && unsafe { CStr::from_ptr(platform) == CStr::from_ptr(PLATFORM) },
        )
    }

    unsafe fn attached(&self, parent: *mut c_void, platform: FIDString) -> tresult {
        // SAFETY: the host passes a C string.
        let is_supported = unsafe { self.isPlatformTypeSupported(platform) } == kResultOk;
        let Some(parent) = parent_handle(parent).filter(|_| is_supported) else {
            return kInvalidArgument;
        };
        if self.0.window().is_some() {
            return kResultFalse;
        }
        panics::catch(kInternalError, || {
            let opened = self.0.open(parent).inspect_err(|error| {
                nice_error!("Cannot open the window: {error}");
                self.0.close();
            });
            verdict(opened.is_ok())
        })
    }

    unsafe fn removed(&self) -> tresult {
        panics::catch((), || self.0.close());
        kResultOk
    }

    unsafe fn setFrame(&self, host: *mut IPlugFrame) -> tresult {
        // SAFETY: the host's frame is null or valid, and the copy holds a count of its own.
        let host = unsafe { ComRef::from_raw(host) }.map(|host| host.to_com_ptr());
        self.0.host.replace(host);
        kResultOk
    }

    unsafe fn getSize(&self, answered: *mut ViewRect) -> tresult {
        let size = match self.0.window() {
            Some(_) => self.0.opener.size(),
            None => self.0.opener.size_at(self.0.scale.get()),
        };
        self.0.size.set(Some(size));
        // SAFETY: the host passes room for the answer.
        unsafe { answer(answered, Some(rectangle(size))) }
    }

    unsafe fn onSize(&self, rectangle: *mut ViewRect) -> tresult {
        // SAFETY: the host's rectangle is null or valid.
        let Some(size) = unsafe { rectangle.as_ref() }.map(size_of_rectangle) else {
            return kInvalidArgument;
        };
        if self.0.poses_as_fixed.get() {
            return kResultOk;
        }
        self.0.size.set(Some(size));
        verdict(self.0.resize_window(size))
    }

    unsafe fn canResize(&self) -> tresult {
        verdict(!self.0.poses_as_fixed.get())
    }

    unsafe fn checkSizeConstraint(&self, rectangle: *mut ViewRect) -> tresult {
        // SAFETY: the host's rectangle is null or valid.
        let Some(rectangle) = (unsafe { rectangle.as_mut() }) else {
            return kInvalidArgument;
        };
        let scale = self.0.scale.get().filter(|_| self.0.window().is_none());
        let size = self.0.opener.nearest_size(size_of_rectangle(rectangle), scale);
        rectangle.right = rectangle.left.saturating_add(size.width as i32);
        rectangle.bottom = rectangle.top.saturating_add(size.height as i32);
        kResultOk
    }

    /// The window gets the wheel from the system.
    unsafe fn onWheel(&self, _: f32) -> tresult {
        kResultFalse
    }

    /// REAPER on macOS keeps the space bar and the editing keys unless they are claimed here. A key
    /// that is claimed does not come from the system as well.
    unsafe fn onKeyDown(&self, _: char16, code: i16, modifiers: i16) -> tresult {
        let key = keys::key(code).filter(|_| self.0.window().is_some());
        verdict(key.is_some_and(|key| self.0.opener.offer_key(key, keys::modifiers(modifiers))))
    }

    unsafe fn onKeyUp(&self, _: char16, _: i16, _: i16) -> tresult {
        kResultFalse
    }

    unsafe fn onFocus(&self, _: TBool) -> tresult {
        kResultOk
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, scale: f32) -> tresult {
        // macOS measures windows in points.
        if cfg!(target_os = "macos") || !scale.is_finite() || scale <= 0.0 {
            return kResultFalse;
        }
        self.0.scale.set(Some(scale.into()));
        if let Some(window) = self.0.window() {
            let scaled = window.handle.set_fallback_scale_factor(scale.into(), &window.window);
            self.0.fit();
            return verdict(scaled.is_ok());
        }
        kResultOk
    }
}
