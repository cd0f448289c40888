//! On X11 a second connection listens to the window's keys, since egui gets no key codes.

use std::collections::HashSet;

use egui::{Key, Modifiers};
use raw_window_handle::RawWindowHandle;
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask, KeyButMask, KeyPressEvent,
    Keycode, Window,
};
use x11rb::rust_connection::RustConnection;

use super::layout;
use super::usage::Use;

pub(in crate::window) struct Relay {
    x11: RustConnection,
    window: Window,
    is_embedded: bool,
    /// The presses and releases that have come for this repaint.
    arrived: Vec<Event>,
    /// The keys whose press went to the host, and whose release must follow.
    down: HashSet<Keycode>,
}

impl Relay {
    pub fn new(window: RawWindowHandle, is_embedded: bool) -> Option<Self> {
        let RawWindowHandle::Xlib(handle) = window else {
            return None;
        };
        let (window, (x11, _)) = (handle.window as Window, x11rb::connect(None).ok()?);
        let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
        let listen = ChangeWindowAttributesAux::new().event_mask(keys);
        let request = x11.change_window_attributes(window, &listen).ok()?;
        request.check().ok()?;
        Some(Self { x11, window, is_embedded, arrived: Vec::new(), down: HashSet::new() })
    }

    /// Call at the start of every repaint, which each key causes. Names egui's shortcuts by the
    /// letters on their keys.
    pub fn read(&mut self, egui: &egui::Context) {
        let events = std::iter::from_fn(|| self.x11.poll_for_event().ok().flatten());
        // A host that sends the window a key has seen it, and would send it again.
        self.arrived = events.filter(|event| !event.sent_event()).collect();
        egui.input_mut(|input| {
            input.events.retain_mut(|event| self.rename(event));
            input.events.extend(self.arrived.iter().filter_map(|event| self.dropped(event)));
        });
    }

    /// Returns false for a shortcut whose key turns out to have no letter.
    fn rename(&self, event: &mut egui::Event) -> bool {
        let egui::Event::Key { key, modifiers: Modifiers { ctrl: true, .. }, .. } = event else {
            return true;
        };
        layout::us_code(*key).is_none_or(|code| self.letter(code).map(|own| *key = own).is_some())
    }

    /// A shortcut that the framework has dropped, since a US keyboard has no letter on its key.
    fn dropped(&self, event: &Event) -> Option<egui::Event> {
        let (Event::KeyPress(key) | Event::KeyRelease(key)) = event else {
            return None;
        };
        let [ctrl, shift, alt] = [KeyButMask::CONTROL, KeyButMask::SHIFT, KeyButMask::MOD1]
            .map(|modifier| key.state.contains(modifier));
        if !ctrl || layout::us_letter(key.detail).is_some() {
            return None;
        }
        Some(egui::Event::Key {
            key: self.letter(key.detail)?,
            physical_key: None,
            pressed: matches!(event, Event::KeyPress(_)),
            repeat: false,
            modifiers: Modifiers { alt, ctrl, shift, command: ctrl, mac_cmd: false },
        })
    }

    fn letter(&self, code: Keycode) -> Option<Key> {
        layout::letter(code, self.symbol(code).ok()?)
    }

    /// A key's symbol without Shift. Of several layouts, X11's core protocol lists the first two.
    fn symbol(&self, code: Keycode) -> Result<u32, ReplyError> {
        let symbols = self.x11.get_keyboard_mapping(code, 1)?.reply()?.keysyms;
        // These bits count the layouts. The server clears them in the events that it sends us.
        let layout = u16::from(self.x11.query_pointer(self.window)?.reply()?.mask) >> 13 & 3;
        let second = symbols.get(2).filter(|&&symbol| layout == 1 && symbol != x11rb::NO_SYMBOL);
        Ok(second.or(symbols.first()).copied().unwrap_or(x11rb::NO_SYMBOL))
    }

    /// Call at the end of every repaint.
    pub fn pass_on(&mut self, used: Use) {
        for event in std::mem::take(&mut self.arrived) {
            // If the host's window has gone, so has the need for the key.
            let _ = match event {
                Event::KeyPress(key) if self.is_embedded => self.press(key, used),
                Event::KeyRelease(key) if self.down.remove(&key.detail) => self.send(key),
                _ => Ok(()),
            };
        }
    }

    fn press(&mut self, key: KeyPressEvent, used: Use) -> Result<(), ReplyError> {
        let symbol = self.symbol(key.detail)?;
        let name = name(symbol).or(layout::letter(key.detail, symbol));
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

/// The keys other than letters that the window may keep, by their numbers in X11's `keysymdef.h`.
/// The second of two is on the number pad.
fn name(symbol: u32) -> Option<Key> {
    Some(match symbol {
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
