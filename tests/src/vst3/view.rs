//! The VST3 host's side of the plugin's window: its frame, and the run loop that X11 needs.

use std::cell::{Cell, RefCell};
use std::mem;
use std::ptr;

use anyhow::{Context, Result};
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::{IEditControllerTrait, ViewType};
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper, Interface};

use super::{Vst3, check, pointer};
use crate::backend::View;
use crate::requests::Log;

pub(super) struct PlugFrame {
    log: Log,
    pub has_timers: Cell<bool>,
    granted_size: Cell<Option<[u32; 2]>>,
    timers: RefCell<Vec<ComPtr<ITimerHandler>>>,
    watchers: RefCell<Vec<(ComPtr<IEventHandler>, FileDescriptor)>>,
}

impl Class for PlugFrame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl PlugFrame {
    pub fn new(log: Log) -> ComWrapper<Self> {
        ComWrapper::new(Self {
            log,
            has_timers: Cell::new(true),
            granted_size: Cell::default(),
            timers: RefCell::default(),
            watchers: RefCell::default(),
        })
    }

    /// Calls every handler, whether or not its time has come. A plugin has to bear that.
    pub fn turn(&self) {
        let (timers, watchers) = (self.timers.borrow().clone(), self.watchers.borrow().clone());
        // SAFETY: calls on the main thread with no pointers.
        unsafe {
            timers.iter().for_each(|timer| timer.onTimer());
            watchers.iter().for_each(|(own, file)| own.onFDIsSet(*file));
        }
    }

    fn count_handlers(&self) -> tresult {
        self.log.open_on_main_thread().run_loop_handlers =
            self.timers.borrow().len() + self.watchers.borrow().len();
        kResultOk
    }
}

fn size(rectangle: ViewRect) -> [u32; 2] {
    [(rectangle.right - rectangle.left) as u32, (rectangle.bottom - rectangle.top) as u32]
}

/// # Safety
/// `object` must be null or valid.
unsafe fn hold<I: Interface>(object: *mut I) -> Option<ComPtr<I>> {
    // SAFETY: the caller's promise.
    unsafe { ComRef::from_raw(object) }.map(|object| object.to_com_ptr())
}

impl IPlugFrameTrait for PlugFrame {
    unsafe fn resizeView(&self, view: *mut IPlugView, rectangle: *mut ViewRect) -> tresult {
        drop(self.log.open_on_main_thread());
        self.log.repaint();
        // SAFETY: the plugin passes its view and a rectangle.
        unsafe {
            let (Some(view), wanted) = (hold(view), Some(size(*rectangle))) else {
                return kInvalidArgument;
            };
            // As in Ardour, a window that cannot resize sets only its frame's least size.
            match view.canResize() == kResultTrue {
                true => self.granted_size.set(wanted),
                false => self.log.open().least_size = wanted,
            }
            view.onSize(rectangle)
        }
    }
}

impl IRunLoopTrait for PlugFrame {
    unsafe fn registerEventHandler(
        &self,
        own: *mut IEventHandler,
        file: FileDescriptor,
    ) -> tresult {
        // SAFETY: the plugin passes its handler.
        let watcher = unsafe { hold(own) }.map(|own| (own, file));
        self.watchers.borrow_mut().extend(watcher);
        self.count_handlers()
    }

    unsafe fn unregisterEventHandler(&self, own: *mut IEventHandler) -> tresult {
        let is_other = |(watcher, _): &(ComPtr<IEventHandler>, _)| watcher.as_ptr() != own;
        self.watchers.borrow_mut().retain(is_other);
        self.count_handlers()
    }

    unsafe fn registerTimer(&self, timer: *mut ITimerHandler, _: TimerInterval) -> tresult {
        if !self.has_timers.get() {
            return kResultFalse;
        }
        // SAFETY: the plugin passes its handler.
        self.timers.borrow_mut().extend(unsafe { hold(timer) });
        self.count_handlers()
    }

    unsafe fn unregisterTimer(&self, timer: *mut ITimerHandler) -> tresult {
        self.timers.borrow_mut().retain(|own| own.as_ptr() != timer);
        self.count_handlers()
    }
}

impl Vst3 {
    fn view(&self) -> Result<&ComPtr<IPlugView>> {
        self.view.as_ref().context("no window is open")
    }

    pub fn refuse_timers(&self) {
        self.frame.has_timers.set(false);
    }

    pub fn offer_key(&self, code: i16) -> Result<bool> {
        let view = self.view()?;
        // SAFETY: calls on the main thread with no pointers.
        let [down, _] = unsafe { [view.onKeyDown(0, code, 0), view.onKeyUp(0, code, 0)] };
        Ok(down == kResultTrue)
    }
}

impl View for Vst3 {
    fn create_view(&mut self) -> Result<()> {
        // SAFETY: the plugin gives a counted view or null, and the frame outlives it.
        unsafe {
            self.view = ComPtr::from_raw(self.controller.createView(ViewType::kEditor));
            check(self.view()?.setFrame(pointer(&self.frame)), "setFrame")
        }
    }

    /// Like most hosts, this one carries on if the plugin does not take the scale.
    fn set_scale(&mut self, scale: f64) -> Result<()> {
        let view = self.view()?.cast::<IPlugViewContentScaleSupport>();
        let view = view.context("the editor takes no scale")?;
        // SAFETY: a call on the main thread with no pointers.
        unsafe { view.setContentScaleFactor(scale as f32) };
        Ok(())
    }

    fn view_size(&mut self) -> Result<[u32; 2]> {
        // SAFETY: zeros are a valid rectangle, which outlives the call.
        unsafe {
            let mut rectangle = mem::zeroed();
            check(self.view()?.getSize(&mut rectangle), "getSize")?;
            Ok(size(rectangle))
        }
    }

    unsafe fn attach(&mut self, parent: u32) -> Result<()> {
        let parent = ptr::without_provenance_mut(parent as usize);
        let kind = match cfg!(windows) {
            true => kPlatformTypeHWND,
            false => kPlatformTypeX11EmbedWindowID,
        };
        // SAFETY: the caller's promise.
        let result = unsafe { self.view()?.attached(parent, kind) };
        check(result, "attached")
    }

    fn resize_view(&mut self, [width, height]: [u32; 2]) -> Result<[u32; 2]> {
        let mut rectangle =
            ViewRect { left: 0, top: 0, right: width as i32, bottom: height as i32 };
        let view = self.view()?;
        // SAFETY: the rectangle outlives both calls.
        unsafe {
            check(view.checkSizeConstraint(&mut rectangle), "checkSizeConstraint")?;
            check(view.onSize(&mut rectangle), "onSize")?;
        }
        Ok(size(rectangle))
    }

    fn take_granted_size(&mut self) -> Option<[u32; 2]> {
        self.frame.granted_size.take()
    }

    fn destroy_view(&mut self) {
        if let Some(view) = self.view.take() {
            // SAFETY: calls on the main thread, in the format's order.
            unsafe {
                view.removed();
                view.setFrame(ptr::null_mut());
            }
        }
    }
}
