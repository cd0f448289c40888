//! On Windows, keeps an embedded window at the host's scale, or else at its monitor's.
//!
//! In a per-monitor-v1 host the framework sizes the window for its monitor but draws it at a scale
//! of one. In other hosts it ignores the host's scale and waits for `WM_DPICHANGED`, which Windows
//! never sends to a child window.

use std::cell::Cell;
use std::sync::{Arc, OnceLock};

use nice_plug::editor::dpi::LogicalSize;
use nice_plug_egui::baseview;
use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::UI::HiDpi::GetDpiForWindow;
use windows_sys::Win32::UI::WindowsAndMessaging::{SendMessageW, WM_DPICHANGED};

/// The resolution at a scale of one.
const BASE_DPI: f64 = 96.0;

#[derive(Default)]
pub(super) struct Follower {
    /// Set once the window exists, which in CLAP is when it gets its parent.
    pub hwnd: Arc<OnceLock<isize>>,
    host_dpi: Cell<Option<u32>>,
    monitor_dpi: Cell<Option<u32>>,
    followed_dpi: Cell<Option<u32>>,
}

fn dpi(scale: f64) -> u32 {
    (scale * BASE_DPI).round() as u32
}

impl Follower {
    pub fn note_host_scale(&self, scale: f64) {
        self.host_dpi.set(Some(dpi(scale)).filter(|&dpi| dpi > 0));
    }

    /// The resolution that the window should have, each time that it changes.
    fn take_new_dpi(&self, hwnd: HWND) -> Option<u32> {
        // SAFETY: the system checks the handle, and answers zero for a window that has gone.
        let monitor = Some(unsafe { GetDpiForWindow(hwnd) }).filter(|&dpi| dpi > 0)?;
        if self.monitor_dpi.replace(Some(monitor)).is_some_and(|last| last != monitor) {
            // What the host said was meant for the last monitor.
            self.host_dpi.set(None);
        }
        let wanted = Some(self.host_dpi.get().unwrap_or(monitor));
        wanted.filter(|_| self.followed_dpi.replace(wanted) != wanted)
    }

    /// Gives the window any new scale, at its `size` in points. Returns whether there was one.
    pub fn follow(
        &self,
        window: &baseview::Window,
        size: impl FnOnce() -> LogicalSize<f32>,
    ) -> Result<bool, baseview::Error> {
        let hwnd = self.hwnd.get().map(|&hwnd| hwnd as HWND);
        let Some((hwnd, wanted)) = hwnd.zip(hwnd.and_then(|hwnd| self.take_new_dpi(hwnd))) else {
            return Ok(false);
        };
        // Read first, since the window saves each size that it passes through.
        let size = size();
        let taken = || dpi(window.size().scale_factor);
        window.suggest_fallback_scale_factor(f64::from(wanted) / BASE_DPI)?;
        if taken() != wanted {
            announce(hwnd, wanted, size);
        }
        if taken() != wanted {
            // The host is unaware of scales, so Windows stretches its windows, ours included.
            announce(hwnd, taken(), size);
        }
        window.resize(size.to_physical::<u32>(window.size().scale_factor))?;
        Ok(true)
    }
}

/// Sends the message that Windows sends to a top-level window on a new monitor.
fn announce(hwnd: HWND, dpi: u32, size: LogicalSize<f32>) {
    let size = size.to_physical::<i32>(f64::from(dpi) / BASE_DPI);
    let place = RECT { left: 0, top: 0, right: size.width, bottom: size.height };
    let both_axes = (dpi << 16 | dpi) as usize;
    // SAFETY: the window belongs to this thread, so the rectangle outlives the message.
    unsafe { SendMessageW(hwnd, WM_DPICHANGED, both_axes, &raw const place as isize) };
}
