//! Which keys the window keeps for itself.

use egui::Key;
use nice_plug_egui::KeyCapture;

/// Which keys the window is using.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::window) enum Use {
    /// Tab, undo and redo.
    #[default]
    Shortcuts,
    /// The shortcuts, and the keys that work a control or a menu.
    Navigation,
    /// Every key.
    Typing,
}

impl Use {
    pub fn of(egui: &egui::Context) -> Self {
        let has_focus_or_dialog =
            egui.memory(|memory| memory.focused().is_some() || memory.top_modal_layer().is_some());
        if egui.text_edit_focused() {
            Self::Typing
        } else if has_focus_or_dialog || egui::Popup::is_any_open(egui) {
            Self::Navigation
        } else {
            Self::Shortcuts
        }
    }

    /// The keys that the framework is to keep from a host on macOS. Left alone it keeps all of them
    /// while a control has the focus.
    pub fn capture(self, with_control: bool) -> KeyCapture {
        if self == Self::Typing {
            return KeyCapture::CaptureAll;
        }
        let kept = Key::ALL.iter().filter(|&&key| self.keeps(Some(key), with_control));
        // The framework's names are those of egui's variants, and a letter comes in either case.
        let names = kept.map(|key| format!("{key:?}")).flat_map(|name| [name.to_lowercase(), name]);
        KeyCapture::CaptureKeys(names.filter_map(|name| name.parse().ok()).collect())
    }

    /// `None` is a key that the window has no name for.
    pub(super) fn keeps(self, key: Option<Key>, with_control: bool) -> bool {
        use Key::*;
        match key {
            Some(Tab) => true,
            Some(Y | Z) if with_control => true,
            Some(ArrowUp | ArrowDown | ArrowLeft | ArrowRight | Home | End)
            | Some(Delete | Enter | Escape) => self >= Self::Navigation,
            _ => self == Self::Typing,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn captures(used: Use, with_control: bool, name: &str) -> bool {
        match used.capture(with_control) {
            KeyCapture::CaptureKeys(keys) => keys.contains(&name.parse().unwrap()),
            other => other == KeyCapture::CaptureAll,
        }
    }

    #[test]
    fn on_macos_a_focused_control_leaves_the_space_bar_and_the_letters_to_the_host() {
        for name in [" ", "r", "z", "F5"] {
            assert!(!captures(Use::Navigation, false, name), "{name}");
            assert!(captures(Use::Typing, false, name), "{name}");
        }
        for name in ["Tab", "ArrowUp", "ArrowLeft", "Home", "End", "Delete", "Enter", "Escape"] {
            assert!(captures(Use::Navigation, false, name), "{name}");
        }
        assert!(["z", "Z", "y"].iter().all(|name| captures(Use::Navigation, true, name)));
        assert!(!captures(Use::Navigation, true, "s"));
    }
}
