//! VST3's names for keys, in egui's terms.

use egui::{Key, Modifiers};
use nice_plug::wrapper::vst3::vst3::Steinberg::KeyModifier_::*;
use nice_plug::wrapper::vst3::vst3::Steinberg::VirtualKeyCodes_::*;

/// The keys that a host may keep unless the window claims them. Characters come from the system,
/// which knows the keyboard's layout.
pub(super) fn key(code: i16) -> Option<Key> {
    let keys = [
        (KEY_SPACE, Key::Space),
        (KEY_BACK, Key::Backspace),
        (KEY_DELETE, Key::Delete),
        (KEY_RETURN, Key::Enter),
        (KEY_ENTER, Key::Enter),
        (KEY_ESCAPE, Key::Escape),
        (KEY_HOME, Key::Home),
        (KEY_END, Key::End),
        (KEY_LEFT, Key::ArrowLeft),
        (KEY_RIGHT, Key::ArrowRight),
        (KEY_UP, Key::ArrowUp),
        (KEY_DOWN, Key::ArrowDown),
    ];
    let found = keys.into_iter().find(|&(own, _)| own as i16 == code);
    found.map(|(_, key)| key)
}

pub(super) fn modifiers(bits: i16) -> Modifiers {
    let [shift, alt, command, control] =
        [kShiftKey, kAlternateKey, kCommandKey, kControlKey].map(|bit| bits & bit as i16 != 0);
    let is_mac = cfg!(target_os = "macos");
    Modifiers {
        shift,
        alt,
        command,
        mac_cmd: is_mac && command,
        ctrl: if is_mac { control } else { command },
    }
}
