//! The field in which a knob's value is typed. The window has one at most.

use egui::accesskit::Action;
use egui::{Align2, Event, Id, Key, Rect, TextEdit, vec2};

use super::input::focus_and_select;
use crate::canvas::Canvas;
use crate::memory::Slots;
use crate::pen::Pen;
use crate::theme::Type;
use figure_four_params::Control;

#[derive(Clone)]
struct Typing {
    control: Control,
    /// The value's text as the field opened.
    before: String,
    typed: String,
    /// The slot and the preset that the value is meant for.
    slots: Slots,
    /// Where the field is, in points, once it has been drawn.
    place: Option<Rect>,
}

impl Typing {
    fn get(canvas: &Canvas) -> Option<Self> {
        canvas.ui.data(|data| data.get_temp(Id::NULL))
    }

    fn keep(self, canvas: &Canvas) {
        canvas.ui.data_mut(|data| data.insert_temp(Id::NULL, self));
    }

    fn field(&self) -> Id {
        Id::unique((self.control, "field"))
    }

    fn close(&self, canvas: &Canvas) {
        canvas.ui.data_mut(|data| data.remove::<Self>(Id::NULL));
        canvas.ui.memory_mut(|memory| memory.surrender_focus(self.field()));
    }

    /// A number out of range goes to the nearest end. Anything else that is wrong changes nothing.
    /// Either way the notice says what was expected.
    fn enter(&self, canvas: &mut Canvas) {
        self.close(canvas);
        if self.typed == self.before {
            return;
        }
        let (scale, name) = (self.control.scale(), self.control.name());
        let (value, notice) = match scale.parse(&self.typed) {
            Ok(value) => (Some(value), None),
            Err(error) => {
                let outcome =
                    error.nearest.map(|it| format!(". It is set to {}.", scale.format(it)));
                (error.nearest, Some(format!("{name}: {error}{}", outcome.unwrap_or_default())))
            }
        };
        if let Some(value) = value {
            canvas.edits.set(self.control, scale.position(value));
        }
        *canvas.notice = notice;
    }
}

/// Opens the field for a control, from the next repaint on.
pub(super) fn open(canvas: &Canvas, control: Control, text: &str) {
    let (before, typed, slots) = (text.to_owned(), text.to_owned(), canvas.edits.slots.clone());
    Typing { control, before, typed, slots, place: None }.keep(canvas);
    canvas.ui.request_repaint();
}

/// Draws the field if it is open for this control, and returns whether it is.
pub(super) fn show(
    canvas: &mut Canvas,
    pen: &Pen,
    rect: Rect,
    control: Control,
    kind: Type,
) -> bool {
    let Some(mut typing) = Typing::get(canvas).filter(|typing| typing.control == control) else {
        return false;
    };
    let (field, place) = (typing.field(), pen.points(rect));
    // Focus can only go to a widget in a repaint that has it.
    if typing.place.replace(place).is_none() {
        focus_and_select(canvas.ui, field, &typing.typed);
    }
    let edit = TextEdit::singleline(&mut typing.typed)
        .id(field)
        .font(kind.font(pen.scale()))
        .align(Align2::CENTER_CENTER)
        .margin(vec2(2.0, 2.0))
        .char_limit(24);
    canvas.ui.place(place, edit).accessible_name(format!("{} value", control.name()));
    if canvas.ui.memory(|memory| memory.has_focus(field)) {
        typing.keep(canvas);
    } else if canvas.ui.input(|input| input.key_pressed(Key::Escape)) {
        typing.close(canvas);
    } else {
        typing.enter(canvas);
    }
    true
}

/// Enters a typed value once the user turns to something else. Call it before any widget is drawn,
/// so that the value goes to its own sound and not to one that the same click brings.
pub(crate) fn finish_typing(canvas: &mut Canvas) {
    let Some(typing) = Typing::get(canvas) else {
        return;
    };
    let leaves = |event: &Event| match event {
        Event::PointerButton { pos, pressed: true, .. } => {
            typing.place.is_some_and(|place| !place.contains(*pos))
        }
        Event::AccessKitActionRequest(request) => {
            request.action == Action::Click && request.target_node != typing.field().accesskit_id()
        }
        _ => false,
    };
    if typing.slots != canvas.edits.slots {
        // The host or the page has loaded another sound.
        typing.close(canvas);
    } else if canvas.ui.input(|input| input.events.iter().any(leaves)) {
        typing.enter(canvas);
        canvas.sound = canvas.edits.sound();
    }
}
