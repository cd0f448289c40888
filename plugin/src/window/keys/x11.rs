//! On X11 a second connection listens to the window's keys, since egui gets no key codes.

use std::collections::HashSet;

use egui::Key;
use raw_window_handle::RawWindowHandle;
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask, KeyButMask, KeyPressEvent,
    Keycode, Window,
};
use x11rb::rust_connection::RustConnection;

use super::usage::Use;

pub(in crate::window) struct Relay {
    x11: RustConnection,
    window: Window,
    /// The keys whose press went to the host, and whose release must follow.
    down: HashSet<Keycode>,
}

impl Relay {
    pub fn new(window: RawWindowHandle) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window else {
            return None;
        };
        let (window, (x11, _)) = (handle.window as Window, x11rb::connect(None).ok()?);
        let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
        let listen = ChangeWindowAttributesAux::new().event_mask(keys);
        let request = x11.change_window_attributes(window, &listen).ok()?;
        request.check().ok()?;
        Some(Self { x11, window, down: HashSet::new() })
    }

    /// Call in every repaint. Each key causes one.
    pub fn pass_on(&mut self, _: &egui::Context, used: Use) {
        while let Ok(Some(event)) = self.x11.poll_for_event() {
            // A host that sends the window a key has seen it, and would send it again.
            if event.sent_event() {
                continue;
            }
            // If the host's window has gone, so has the need for the key.
            let _ = match event {
                Event::KeyPress(key) => self.press(key, used),
                Event::KeyRelease(key) if self.down.remove(&key.detail) => self.send(key),
                _ => Ok(()),
            };
        }
    }

    fn press(&mut self, key: KeyPressEvent, used: Use) -> Result<(), ReplyError> {
        let symbols = self.x11.get_keyboard_mapping(key.detail, 1)?.reply()?;
        let name = symbols.keysyms.first().copied().and_then(name);
        if used.keeps(name, key.state.contains(KeyButMask::CONTROL)) {
            return Ok(());
        }
        self.down.insert(key.detail);
        self.send(key)
    }

    fn send(&self, key: KeyPressEvent) -> Result<(), ReplyError> {
        let (host, mask) = self.listener()?;
        let key = KeyPressEvent { event: host, child: x11rb::NONE, ..key };
        self.x11.send_event(false, host, mask, key)?.check()
    }

    /// The nearest of the host's windows that takes keys. Toolkits look an event up by its window,
    /// so it must be addressed to that one rather than left to propagate. If none does, as under
    /// XInput 2, an empty mask sends it to the program that made the outermost.
    fn listener(&self) -> Result<(Window, EventMask), ReplyError> {
        let x11 = &self.x11;
        let managed = x11.intern_atom(false, b"WM_STATE")?.reply()?.atom;
        let mut window = self.window;
        loop {
            let tree = x11.query_tree(window)?.reply()?;
            let state = x11.get_property(false, window, managed, AtomEnum::ANY, 0, 0)?;
            // Beyond a managed window lies the window manager's frame.
            if tree.parent == tree.root || state.reply()?.type_ != x11rb::NONE {
                return Ok((window, EventMask::NO_EVENT));
            }
            window = tree.parent;
            let masks = x11.get_window_attributes(window)?.reply()?.all_event_masks;
            if masks.contains(EventMask::KEY_PRESS) {
                return Ok((window, EventMask::KEY_PRESS | EventMask::KEY_RELEASE));
            }
        }
    }
}

/// The keys that the window may keep, by their numbers in X11's `keysymdef.h`. The second of two is
/// on the number pad.
fn name(symbol: u32) -> Option<Key> {
    Some(match symbol {
        0x7A => Key::Z,
        0xFF09 => Key::Tab,
        0xFF1B => Key::Escape,
        0xFF0D | 0xFF8D => Key::Enter,
        0xFF50 | 0xFF95 => Key::Home,
        0xFF51 | 0xFF96 => Key::ArrowLeft,
        0xFF52 | 0xFF97 => Key::ArrowUp,
        0xFF53 | 0xFF98 => Key::ArrowRight,
        0xFF54 | 0xFF99 => Key::ArrowDown,
        0xFF57 | 0xFF9C => Key::End,
        0xFFFF | 0xFF9F => Key::Delete,
        _ => return None,
    })
}
