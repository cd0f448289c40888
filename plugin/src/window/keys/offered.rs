//! Takes the keys that a host offers before the system delivers them.

use std::sync::{Arc, Mutex};

use egui::{Event, Key, Modifiers, RawInput};
use nice_plug_egui::RepaintNotifier;

use super::usage::Use;
use figure_four_editor::lock;

/// The host's thread fills it, and as a plugin of egui's it adds the keys to the next repaint.
#[derive(Clone)]
pub(in crate::window) struct Offered(Arc<Mutex<(Use, Vec<Event>)>>, RepaintNotifier);

impl Offered {
    pub fn new(notifier: RepaintNotifier) -> Self {
        Self(Arc::default(), notifier)
    }

    /// As of the last repaint.
    #[cfg(windows)]
    pub fn usage(&self) -> Use {
        lock(&self.0).0
    }

    /// Call after each repaint.
    pub fn note_use(&self, used: Use) {
        lock(&self.0).0 = used;
    }

    /// Returns whether the window takes the key, which then goes down and up.
    pub fn offer(&self, key: Key, modifiers: Modifiers) -> bool {
        let (used, events) = &mut *lock(&self.0);
        if !used.keeps(Some(key), modifiers.command) {
            return false;
        }
        events.extend([true, false].map(|pressed| Event::Key {
            key,
            physical_key: None,
            pressed,
            repeat: false,
            modifiers,
        }));
        events.extend((key == Key::Space).then(|| Event::Text(" ".to_owned())));
        self.1.request_repaint();
        true
    }
}

impl egui::Plugin for Offered {
    fn debug_name(&self) -> &'static str {
        "keys from the host"
    }

    /// They go first, since a key from the system is drawn at once and so must have come later.
    fn input_hook(&mut self, _: &egui::Context, input: &mut RawInput) {
        input.events.splice(..0, lock(&self.0).1.drain(..));
    }
}
