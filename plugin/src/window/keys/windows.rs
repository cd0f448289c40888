//! On Windows the framework takes every key out of the host's message queue, and has no name for a
//! capital letter. So a hook of our own goes ahead of the framework's, and sorts the keys first.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::ptr;

use egui::{Key, Modifiers};
use raw_window_handle::RawWindowHandle;
use windows_sys::Win32::Foundation::{LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

use super::offered::Offered;
use crate::panics;

thread_local! {
    /// By the handles of this thread's open windows.
    static SORTERS: RefCell<BTreeMap<isize, Sorter>> = const { RefCell::new(BTreeMap::new()) };
}

/// Sorts one window's keys for as long as it lives.
pub(in crate::window) struct Relay {
    window: isize,
    hook: isize,
}

impl Relay {
    /// Call on the window's thread. Windows calls the newest hook first, and the framework has set
    /// its own by now.
    pub fn new(window: RawWindowHandle, is_embedded: bool, offered: Offered) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = window else {
            return None;
        };
        let window = handle.hwnd.get();
        let sorter = Sorter { offered, is_embedded, down: BTreeSet::new() };
        SORTERS.with_borrow_mut(|sorters| sorters.insert(window, sorter));
        // SAFETY: the function is a hook of this kind, and the library stays loaded.
        let hook = unsafe {
            SetWindowsHookExW(WH_GETMESSAGE, Some(hook), ptr::null_mut(), GetCurrentThreadId())
        };
        Some(Self { window, hook: hook as isize })
    }
}

impl Drop for Relay {
    fn drop(&mut self) {
        // SAFETY: the system checks the handle.
        unsafe { UnhookWindowsHookEx(self.hook as HHOOK) };
        // A thread that is ending may have dropped the map already.
        let _ = SORTERS.try_with(|sorters| sorters.borrow_mut().remove(&self.window));
    }
}

unsafe extern "system" fn hook(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    if code == HC_ACTION as i32 && removal & PM_REMOVE as WPARAM != 0 {
        // SAFETY: a hook of this kind gets a message, which it may change.
        let message = unsafe { &mut *(message as *mut MSG) };
        panics::catch((), || {
            SORTERS.with_borrow_mut(|sorters| {
                if let Some(sorter) = sorters.get_mut(&(message.hwnd as isize)) {
                    sorter.sort(message);
                }
            });
        });
    }
    // SAFETY: the system's own call, passed on.
    unsafe { CallNextHookEx(ptr::null_mut(), code, removal, message) }
}

struct Sorter {
    offered: Offered,
    is_embedded: bool,
    /// The keys whose press went to the host, and whose release must follow.
    down: BTreeSet<VIRTUAL_KEY>,
}

impl Sorter {
    /// Readdresses a key that is the host's, and takes undo and redo. The framework gets the rest.
    fn sort(&mut self, message: &mut MSG) {
        let code = message.wParam as VIRTUAL_KEY;
        let is_hosts = match message.message {
            WM_KEYDOWN | WM_SYSKEYDOWN => {
                let (key, modifiers) = (name(code), modifiers());
                // AltGr counts as Ctrl and Alt together, and types a character.
                let with_control = modifiers.ctrl && !modifiers.alt;
                if let Some(letter @ (Key::Y | Key::Z)) = key.filter(|_| with_control) {
                    self.offered.offer(letter, modifiers);
                    message.message = WM_NULL;
                    return;
                }
                let is_hosts = self.is_embedded && !self.offered.usage().keeps(key, with_control);
                self.down.extend(is_hosts.then_some(code));
                is_hosts
            }
            WM_KEYUP | WM_SYSKEYUP => self.down.remove(&code),
            _ => false,
        };
        if is_hosts {
            // SAFETY: the system checks the handle.
            message.hwnd = unsafe { GetParent(message.hwnd) };
        }
    }
}

/// As they were when the message was sent.
fn modifiers() -> Modifiers {
    // SAFETY: the call takes only a number.
    let is_down = |code: VIRTUAL_KEY| unsafe { GetKeyState(code.into()) } < 0;
    let [alt, ctrl, shift] = [VK_MENU, VK_CONTROL, VK_SHIFT].map(is_down);
    Modifiers { alt, ctrl, shift, command: ctrl, mac_cmd: false }
}

/// The keys that the window may keep. A letter's code follows the keyboard's layout.
fn name(code: VIRTUAL_KEY) -> Option<Key> {
    Some(match code {
        VK_Y => Key::Y,
        VK_Z => Key::Z,
        VK_TAB => Key::Tab,
        VK_RETURN => Key::Enter,
        VK_ESCAPE => Key::Escape,
        VK_DELETE => Key::Delete,
        VK_HOME => Key::Home,
        VK_END => Key::End,
        VK_LEFT => Key::ArrowLeft,
        VK_UP => Key::ArrowUp,
        VK_RIGHT => Key::ArrowRight,
        VK_DOWN => Key::ArrowDown,
        _ => return None,
    })
}
