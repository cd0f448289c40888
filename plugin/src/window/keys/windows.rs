//! On Windows the framework takes each key out of the host's message queue, so it is posted again.

use std::collections::HashSet;

use egui::{Event, Key};
use raw_window_handle::RawWindowHandle;
use windows_sys::Win32::Foundation::HWND;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::{GetParent, PostMessageW, WM_KEYDOWN, WM_KEYUP};

use super::usage::Use;

/// Bits of a key message: the key was down before it, and the key is up after it.
const WAS_DOWN: u32 = 1 << 30;
const IS_UP: u32 = 1 << 31;

pub(in crate::window) struct Relay {
    window: isize,
    /// The keys whose press went to the host, and whose release must follow.
    down: HashSet<Key>,
}

impl Relay {
    pub fn new(window: RawWindowHandle) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = window else {
            return None;
        };
        Some(Self { window: handle.hwnd.get(), down: HashSet::new() })
    }

    /// Call in every repaint. Each key causes one.
    pub fn pass_on(&mut self, egui: &egui::Context, used: Use) {
        for event in egui.input(|input| input.raw.events.clone()) {
            let Event::Key { key, pressed, modifiers, .. } = event else {
                continue;
            };
            if pressed && !used.keeps(Some(key), modifiers.ctrl) {
                let is_first = self.down.insert(key);
                self.post(key, WM_KEYDOWN, if is_first { 0 } else { WAS_DOWN });
            } else if !pressed && self.down.remove(&key) {
                self.post(key, WM_KEYUP, WAS_DOWN | IS_UP);
            }
        }
    }

    fn post(&self, key: Key, message: u32, flags: u32) {
        let Some(code) = code(key) else { return };
        // SAFETY: these calls take only numbers and handles, which the system checks.
        unsafe {
            let scan_code = MapVirtualKeyW(code.into(), MAPVK_VK_TO_VSC) & 0xFF;
            let once = 1 | scan_code << 16 | flags;
            let host = GetParent(self.window as HWND);
            PostMessageW(host, message, code.into(), once as isize);
        }
    }
}

/// The framework passes egui no other keys than these, and Tab.
fn code(key: Key) -> Option<VIRTUAL_KEY> {
    Some(match key {
        Key::Space => VK_SPACE,
        Key::Enter => VK_RETURN,
        Key::Escape => VK_ESCAPE,
        Key::Backspace => VK_BACK,
        Key::Insert => VK_INSERT,
        Key::Delete => VK_DELETE,
        Key::Home => VK_HOME,
        Key::End => VK_END,
        Key::PageUp => VK_PRIOR,
        Key::PageDown => VK_NEXT,
        Key::ArrowLeft => VK_LEFT,
        Key::ArrowUp => VK_UP,
        Key::ArrowRight => VK_RIGHT,
        Key::ArrowDown => VK_DOWN,
        // The code of a letter or a digit is its character.
        _ => match key.name().as_bytes() {
            &[character] => character.into(),
            _ => return None,
        },
    })
}
