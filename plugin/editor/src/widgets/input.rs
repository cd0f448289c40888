//! Reads the wheel and the keys for a widget.

use egui::text::{CCursor, CCursorRange};
use egui::text_edit::TextEditState;
use egui::{
    Context, Event, EventFilter, Id, Key, MouseWheelUnit, Pos2, Rect, Response, Ui,
    accesskit::Action,
};

use crate::state::IS_WEB;

/// A trackpad's travel that counts as one notch of a wheel. A longer jump comes from a wheel.
const NOTCH_POINTS: f32 = 30.0;
/// Browsers report a wheel's notch as 100 or 120 points, and add up those that come together.
const WHEEL_POINTS: f32 = 110.0;

/// The places where the wheel turns a widget, and the pass that drew them.
#[derive(Clone, Default)]
struct WheelPlaces(u64, Vec<Rect>);

/// Whether the wheel would turn a widget at this point, by the last repaint.
pub(crate) fn takes_wheel(egui: &Context, at: Pos2) -> bool {
    let places = egui.data(|data| data.get_temp::<WheelPlaces>(Id::NULL)).unwrap_or_default();
    egui.memory(|memory| memory.top_modal_layer().is_none())
        && places.1.iter().any(|place| place.contains(at))
}

/// Whole notches of the wheel over a widget, upwards.
pub(crate) fn wheel(ui: &Ui, response: &Response) -> f32 {
    let pass = ui.ctx().cumulative_pass_nr();
    ui.data_mut(|data| {
        let WheelPlaces(drawn_in, places) = data.get_temp_mut_or_default(Id::NULL);
        if std::mem::replace(drawn_in, pass) != pass {
            places.clear();
        }
        places.push(response.rect);
    });
    if !response.hovered() {
        return 0.0;
    }
    // What a trackpad has left over must not swallow a whole notch, so the two are kept apart.
    let (whole, parts) = ui.input(|input| {
        let turns = input.events.iter().map(notches);
        turns.fold((0.0, 0.0), |(whole, parts), turn| (whole + turn.trunc(), parts + turn.fract()))
    });
    ui.data_mut(|data| {
        let spare = data.get_temp_mut_or_default::<f32>(response.id.with("wheel"));
        let sum = *spare + parts;
        *spare = sum.fract();
        whole + sum.trunc()
    })
}

/// How far an event turns the wheel.
fn notches(event: &Event) -> f32 {
    let Event::MouseWheel { unit, delta, .. } = event else {
        return 0.0;
    };
    // Some systems turn the wheel sideways while Shift is down.
    let turn = delta.x + delta.y;
    match unit {
        MouseWheelUnit::Point if turn.abs() < NOTCH_POINTS => turn / NOTCH_POINTS,
        MouseWheelUnit::Point => (turn.abs() / WHEEL_POINTS).round().max(1.0).copysign(turn),
        // Firefox reports a notch as the lines of text that it would scroll.
        _ if IS_WEB => turn.clamp(-1.0, 1.0),
        _ => turn,
    }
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
