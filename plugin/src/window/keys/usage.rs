//! Which keys the window keeps for itself.

use egui::Key;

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

    /// `None` is a key that the window has no name for.
    pub(super) fn keeps(self, key: Option<Key>, with_control: bool) -> bool {
        use Key::*;
        match key {
            Some(Tab) => true,
            Some(Z) if with_control => true,
            Some(ArrowUp | ArrowDown | ArrowLeft | ArrowRight | Home | End)
            | Some(Delete | Enter | Escape) => self >= Self::Navigation,
            _ => self == Self::Typing,
        }
    }
}
