//! On X11 and Windows, has the host resize the window rather than the window resize itself.
//!
//! On X11 the window has a thread of its own. If it changed its size and then told the host, the
//! host's answer would arrive after the next change and undo it, which the host would be told in
//! turn. On Windows it would call the host in mid-repaint, and a host that then handles messages
//! would start a second repaint, which panics. So the window only requests, the latest request wins,
//! and it takes whatever size it is given.

use std::cell::RefCell;
use std::error::Error;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use egui::{FullOutput, Vec2, ViewportCommand};
use nice_plug::editor::dpi::{LogicalSize, Size};
use nice_plug::editor::{HostCallbacks, HostMainThreadCaller, HostMethods};

use super::handle::HAS_THREAD;
use figure_four_editor::lock;

/// On the window's thread, as a plugin of egui's, takes the requests for a size out of each repaint.
#[derive(Clone)]
pub(super) struct ResizeSender {
    request: Arc<Mutex<Option<Vec2>>>,
    caller: Arc<Mutex<Box<dyn HostMainThreadCaller>>>,
}

/// On the main thread, passes the window's latest request on to the host.
#[derive(Clone)]
pub(super) struct ResizeReceiver {
    request: Arc<Mutex<Option<Vec2>>>,
    host: Rc<RefCell<Box<dyn HostCallbacks>>>,
}

/// The two ends of the requests for a size, and what the framework gets in place of `host`.
pub(super) fn intercept(host: HostMethods) -> (ResizeSender, ResizeReceiver, HostMethods) {
    let resize_sender = ResizeSender {
        request: Arc::default(),
        caller: Arc::new(Mutex::new(host.main_thread_caller)),
    };
    let resize_receiver = ResizeReceiver {
        request: resize_sender.request.clone(),
        host: Rc::new(RefCell::new(host.callbacks)),
    };
    let stand_in = HostMethods {
        callbacks: Box::new(resize_receiver.clone()),
        main_thread_caller: Box::new(resize_sender.clone()),
    };
    (resize_sender, resize_receiver, stand_in)
}

impl egui::Plugin for ResizeSender {
    fn debug_name(&self) -> &'static str {
        "resize through the host"
    }

    fn output_hook(&mut self, _: &egui::Context, output: &mut FullOutput) {
        let mut latest = None;
        for viewport in output.viewport_output.values_mut() {
            viewport.commands.retain(|command| match command {
                ViewportCommand::InnerSize(size) => {
                    latest = Some(*size);
                    false
                }
                _ => true,
            });
        }
        if latest.is_some() {
            *lock(&self.request) = latest;
            // On Windows a timer collects it.
            if HAS_THREAD {
                self.call_main_thread();
            }
        }
    }
}

impl HostMainThreadCaller for ResizeSender {
    fn call_main_thread(&mut self) {
        lock(&self.caller).call_main_thread();
    }
}

impl ResizeReceiver {
    /// The size that the window has last requested, once.
    pub fn take_request(&self) -> Option<Size> {
        let request = lock(&self.request).take()?;
        Some(LogicalSize::new(request.x, request.y).into())
    }

    /// Returns whether the host agrees.
    pub fn ask(&self, size: Size, scale_factor: f64) -> bool {
        let host = self.host.try_borrow_mut();
        host.is_ok_and(|mut host| host.request_resize(size, scale_factor).is_ok())
    }
}

impl HostCallbacks for ResizeReceiver {
    /// Every size that the framework notices has come from the host, and is not sent back.
    fn request_resize(&mut self, _: Size, _: f64) -> Result<(), Box<dyn Error>> {
        Ok(())
    }

    fn destroyed(&mut self) {
        if let Ok(mut host) = self.host.try_borrow_mut() {
            host.destroyed();
        }
    }
}
