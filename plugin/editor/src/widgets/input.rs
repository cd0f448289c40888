//! Reads the wheel and the keys for a widget.

use egui::text::{CCursor, CCursorRange};
use egui::text_edit::TextEditState;
use egui::{Event, EventFilter, Id, Key, MouseWheelUnit, Response, Ui, accesskit::Action};

/// A trackpad's travel that counts as one notch of a wheel.
const NOTCH_POINTS: f32 = 30.0;

/// Whole notches of the wheel over a widget, upwards.
pub(crate) fn wheel(ui: &Ui, response: &Response) -> f32 {
    if !response.hovered() {
        return 0.0;
    }
    // Some systems turn the wheel sideways while Shift is down.
    let notches = |event: &Event| match event {
        Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => {
            (delta.x + delta.y) / NOTCH_POINTS
        }
        Event::MouseWheel { delta, .. } => delta.x + delta.y,
        _ => 0.0,
    };
    let turned: f32 = ui.input(|input| input.events.iter().map(notches).sum());
    ui.data_mut(|data| {
        let spare = data.get_temp_mut_or_default::<f32>(response.id.with("wheel"));
        let whole = (*spare + turned).trunc();
        *spare += turned - whole;
        whole
    })
}

/// Steps up that the arrow keys or an assistive tool ask of a widget.
pub(crate) fn key_steps(ui: &Ui, response: &Response) -> f32 {
    let focused = response.has_focus();
    if focused {
        let arrows = EventFilter {
            horizontal_arrows: true,
            vertical_arrows: true,
            ..EventFilter::default()
        };
        ui.memory_mut(|memory| memory.set_focus_lock_filter(response.id, arrows));
    }
    ui.input(|input| {
        let count = |keys: [Key; 2], action: Action| {
            let presses: usize =
                keys.iter().filter(|_| focused).map(|&key| input.num_presses(key)).sum();
            (presses + input.num_accesskit_action_requests(response.id, action)) as f32
        };
        count([Key::ArrowUp, Key::ArrowRight], Action::Increment)
            - count([Key::ArrowDown, Key::ArrowLeft], Action::Decrement)
    })
}

/// Readies a text field so that typing replaces its text.
pub(crate) fn focus_and_select(ui: &Ui, field: Id, text: &str) {
    let mut state = TextEditState::default();
    let all = CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()));
    state.cursor.set_char_range(Some(all));
    state.store(ui.ctx(), field);
    ui.memory_mut(|memory| memory.request_focus(field));
}
