//! Hosts the plugin's editor on Windows, and works it with messages.

use std::cell::Cell;
use std::time::{Duration, Instant};
use std::{io, mem, ptr, thread};

use anyhow::{Result, ensure};
use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::Graphics::Gdi::{RDW_INVALIDATE, RDW_UPDATENOW, RedrawWindow};
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

use crate::Instance;

/// Only a hang takes this long, even with software rendering on a busy machine.
const PATIENCE: Duration = Duration::from_secs(60);

thread_local! {
    /// The parent of the editor that this thread has open.
    static PARENT: Cell<Option<HWND>> = const { Cell::new(None) };
    /// How often that editor has been repainted, from the queue or at once.
    static REPAINTS: Cell<usize> = const { Cell::new(0) };
}

/// Repaints that editor at once.
pub(crate) fn repaint() {
    // SAFETY: the system checks the handles, and both areas may be null.
    unsafe {
        let editor = PARENT.get().map(|parent| GetWindow(parent, GW_CHILD));
        if let Some(editor) = editor.filter(|editor| !editor.is_null()) {
            RedrawWindow(editor, ptr::null(), ptr::null_mut(), RDW_INVALIDATE | RDW_UPDATENOW);
            REPAINTS.set(REPAINTS.get() + 1);
        }
    }
}

/// An open editor in a parent window of the host's. Dropping it closes both.
pub struct Win32Window<'a> {
    pub instance: &'a mut Instance,
    parent: HWND,
    /// The latest message that the editor has had from the queue, and its two parameters.
    latest: (u32, usize, isize),
    /// The virtual code of every key that the host has been sent, and whether it went down.
    pub keys: Vec<(u16, bool)>,
}

impl<'a> Win32Window<'a> {
    /// Opens the editor, and waits for its window to fill the host's.
    pub fn open(instance: &'a mut Instance) -> Result<Self> {
        let (style, none) = (WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN, ptr::null_mut());
        // SAFETY: both strings end in a zero, and the handles may be null.
        let parent = unsafe {
            CreateWindowExW(0, w!("STATIC"), w!(""), style, 0, 0, 1, 1, none, none, none, none)
        };
        ensure!(!parent.is_null(), io::Error::last_os_error());
        let mut window = Self { instance, parent, latest: (0, 0, 0), keys: Vec::new() };
        window.instance.controller.create_view()?;
        let size = window.instance.controller.view_size()?;
        window.fit_parent(size);
        // SAFETY: the parent outlives the editor, which `drop` destroys first. Only the low 32 bits
        // of a window's handle count.
        unsafe { window.instance.controller.attach(parent as u32) }?;
        window.wait_for("the editor's window", |window| window.size().is_some())?;
        PARENT.set(Some(parent));
        Ok(window)
    }

    fn fit_parent(&self, size: [u32; 2]) {
        let [width, height] = size.map(|pixels| pixels as i32);
        // SAFETY: the system checks the handle.
        unsafe { MoveWindow(self.parent, 0, 0, width, height, 1) };
    }

    fn editor(&self) -> HWND {
        // SAFETY: the system checks the handle.
        unsafe { GetWindow(self.parent, GW_CHILD) }
    }

    /// The size in pixels of the host's window, if the editor's own is visible and fills it exactly.
    pub fn size(&self) -> Option<[u32; 2]> {
        let size = |window: HWND| {
            let mut area = RECT::default();
            // SAFETY: the system checks the handle, and the rectangle outlives the call.
            let shown =
                unsafe { IsWindowVisible(window) != 0 && GetClientRect(window, &mut area) != 0 };
            shown.then_some([area.right as u32, area.bottom as u32])
        };
        size(self.editor()).filter(|&editor| size(self.parent) == Some(editor))
    }

    /// Resizes as a host does when its user drags the border.
    pub fn resize(&mut self, size: [u32; 2]) -> Result<()> {
        let size = self.instance.controller.resize_view(size)?;
        self.fit_parent(size);
        Ok(())
    }

    /// Sends another scale, as a host does when its window moves to another monitor.
    pub fn set_scale(&mut self, scale: f64) -> Result<()> {
        self.instance.controller.set_scale(scale)
    }

    /// Queues a message for the editor's window, and waits for the repaint that takes it up.
    pub fn operate(&mut self, message: u32, first: usize, second: u32) -> Result<()> {
        self.post(message, first, second);
        self.latest = (0, 0, 0);
        self.wait_for("the message", |window| window.latest == (message, first, second as isize))?;
        let before = REPAINTS.get();
        self.wait_for("a repaint", |_| REPAINTS.get() > before)
    }

    /// The same for the mouse. The real pointer moves too, since the system reports its place unasked.
    pub fn point(&mut self, message: u32, buttons: usize, [x, y]: [u32; 2]) -> Result<()> {
        // SAFETY: the call takes only numbers. The window lies at the screen's origin.
        unsafe { SetCursorPos(x as i32, y as i32) };
        self.operate(message, buttons, y << 16 | x)
    }

    /// Queues a message for the editor's window.
    pub fn post(&self, message: u32, first: usize, second: u32) {
        // SAFETY: the system checks the handle, and refuses to post messages that carry pointers.
        unsafe { PostMessageW(self.editor(), message, first, second as isize) };
    }

    /// Does what a host's main thread does on each turn of its loop. Returns whether the queue held
    /// a message.
    fn serve(&mut self) -> bool {
        self.instance.idle();
        if let Some(size) = self.instance.controller.take_granted_size() {
            self.fit_parent(size);
        }
        // SAFETY: zeros are a valid message, which outlives the calls.
        unsafe {
            let mut next = mem::zeroed();
            if PeekMessageW(&mut next, ptr::null_mut(), 0, 0, PM_REMOVE) == 0 {
                return false;
            }
            if next.hwnd == self.parent && matches!(next.message, WM_KEYDOWN | WM_KEYUP) {
                self.keys.push((next.wParam as u16, next.message == WM_KEYDOWN));
            }
            if next.hwnd == self.editor() {
                self.latest = (next.message, next.wParam, next.lParam);
                REPAINTS.set(REPAINTS.get() + usize::from(next.message == WM_PAINT));
            }
            DispatchMessageW(&next);
        }
        true
    }

    /// Serves the plugin's requests until `done` says so.
    pub fn wait_for(&mut self, what: &str, mut done: impl FnMut(&mut Self) -> bool) -> Result<()> {
        let start = Instant::now();
        while !done(self) {
            ensure!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
            if !self.serve() {
                thread::sleep(Duration::from_millis(5));
            }
        }
        Ok(())
    }
}

impl Drop for Win32Window<'_> {
    fn drop(&mut self) {
        PARENT.set(None);
        self.instance.controller.destroy_view();
        let is_left = !self.editor().is_null();
        // SAFETY: the system checks the handle.
        unsafe { DestroyWindow(self.parent) };
        assert!(!is_left || thread::panicking(), "the editor has left its window behind");
    }
}
