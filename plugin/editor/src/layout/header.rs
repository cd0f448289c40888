//! The top bar, and the notice that hangs below it.

use egui::{
    Align, Align2, Area, Frame, Id, Key, Layout, Modifiers, Order, Pos2, Rect, Stroke, Ui, vec2,
};

use super::{patent, work};
use crate::browser::Browser;
use crate::canvas::Canvas;
use crate::memory::{Arrangement, Memory};
use crate::pen::{Cut, Pen};
use crate::theme::{self, Type};
use crate::widgets::{Button, Face, Icon, toggle};
use figure_four_params::Control;

pub fn show(canvas: &mut Canvas, rect: Rect, browser: &mut Browser, memory: &mut Memory) {
    let mut rest = rect.shrink2(vec2(0.0, 10.0));
    logo(&canvas.pen, rest.cut_left(132.0, 8.0));
    arrangements(canvas, rest.cut_left(122.0, 14.0), &mut memory.arrangement);
    let bypass = rest.cut_right(80.0, 10.0);
    let help = rest.cut_right(28.0, 14.0);
    let undo = rest.cut_right(58.0, 14.0);
    let slot_buttons = rest.cut_right(112.0, 14.0);
    browser.bar(canvas, rest);
    slots(canvas, slot_buttons);
    undo_and_redo(canvas, undo);

    let tip = concat!("Show or hide the tour.\nFigure Four ", env!("CARGO_PKG_VERSION"));
    if Button::new("Show the tour", tip).face(Face::Text("?")).show(canvas, help) {
        // The tour is part of the Patent arrangement, so from the other it is always shown.
        memory.tour_dismissed = memory.arrangement == Arrangement::Patent && !memory.tour_dismissed;
        memory.arrangement = Arrangement::Patent;
    }
    toggle(canvas, bypass, Control::Bypass, "Bypass");
}

/// A dot on the arrangement that is not shown says that it has controls away from their defaults.
fn arrangements(canvas: &Canvas, rect: Rect, shown: &mut Arrangement) {
    let choices = [
        (
            Arrangement::Patent,
            "Patent",
            "Show the circuits and their faults.",
            patent::OWN_CONTROLS,
        ),
        (Arrangement::Work, "Work", "The clipper and its levels.", work::OWN_CONTROLS),
    ];
    for (rect, (arrangement, name, about, own)) in
        rect.columns([64.0, 56.0], 2.0).into_iter().zip(choices)
    {
        let changed: Vec<String> = own
            .iter()
            .filter(|control| canvas.sound.value(**control) != control.default_value())
            .map(|&control| format!("{} {}", control.name(), canvas.sound.text(control)))
            .collect();
        let is_marked = arrangement != *shown && !changed.is_empty();
        let tip = match is_marked {
            true => format!("{about}\nSet there: {}.", changed.join(", ")),
            false => about.to_owned(),
        };
        if Button::new(name, &tip).on(arrangement == *shown).show(canvas, rect) {
            *shown = arrangement;
        }
        if is_marked {
            canvas.pen.disc(rect.right_top() + vec2(-6.0, 6.0), 2.5, canvas.pen.accent);
        }
    }
}

fn slots(canvas: &mut Canvas, rect: Rect) {
    let [a, b, copy] = rect.columns([28.0, 28.0, 52.0], 2.0);
    let on_b = canvas.edits.slots.on_b;
    for (rect, name, letter, on) in [(a, "Slot A", "A", !on_b), (b, "Slot B", "B", on_b)] {
        let slot = Button::new(
            name,
            "Switch between two sounds to compare them. Each slot keeps its own.",
        );
        if slot.face(Face::Text(letter)).on(on).show(canvas, rect) && !on {
            canvas.edits.switch_slot();
        }
    }
    let button = Button::new("Copy to the other slot", "Copy this sound to the other slot.");
    if button.face(Face::Text(if on_b { "B → A" } else { "A → B" })).show(canvas, copy) {
        canvas.edits.copy_to_other_slot();
    }
}

fn undo_and_redo(canvas: &mut Canvas, rect: Rect) {
    let [undo, redo] = rect.columns([1.0; 2], 2.0);
    // A text field has an undo of its own.
    let ours = !canvas.ui.ctx().text_edit_focused();
    let shortcut =
        |modifiers, key| ours && canvas.ui.input_mut(|input| input.consume_key(modifiers, key));
    let redo_key = shortcut(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z)
        || shortcut(Modifiers::COMMAND, Key::Y);
    let undo_key = shortcut(Modifiers::COMMAND, Key::Z);
    let button = Button::new("Undo", "Undo the last change made in this window.")
        .face(Face::Icon(Icon::Undo));
    if button.enabled(canvas.edits.can_undo()).show(canvas, undo) || undo_key {
        canvas.edits.undo();
    }
    let button = Button::new("Redo", "Redo what was undone.").face(Face::Icon(Icon::Redo));
    if button.enabled(canvas.edits.can_redo()).show(canvas, redo) || redo_key {
        canvas.edits.redo();
    }
}

/// A 4 whose diagonal is the circuit's staircase.
fn logo(pen: &Pen, mut rect: Rect) {
    let badge = rect.cut_left(28.0, 9.0);
    pen.fill(badge, 7.0, pen.accent);
    let block = |x: f32, y: f32, width: f32, height: f32| {
        pen.fill(
            Rect::from_min_size(badge.min + vec2(x, y), vec2(width, height)),
            0.0,
            theme::WELL,
        );
    };
    block(17.0, 5.0, 3.0, 18.0);
    block(5.0, 17.0, 18.0, 3.0);
    for step in [0.0, 3.0, 6.0, 9.0] {
        block(5.0 + step, 14.0 - step, 4.0, 4.0);
    }
    pen.text(
        rect.left_center() + vec2(0.0, 3.0),
        Align2::LEFT_BOTTOM,
        "Figure Four",
        Type::Large.colored(theme::TEXT),
    );
    pen.text(rect.left_center() + vec2(0.0, 2.0), Align2::LEFT_TOP, "US 4,313,173", theme::NOTE);
}

/// Shows the error, if there is one, over the views.
pub fn notice(canvas: &mut Canvas, at: Pos2) {
    let Some(message) = canvas.notice.as_deref() else {
        return;
    };
    canvas.announce("notice", message);
    let scale = canvas.pen.scale();
    let area = Area::new(Id::unique("notice"))
        .order(Order::Foreground)
        .pivot(Align2::CENTER_TOP)
        .fixed_pos(at * scale);
    let contents = |ui: &mut Ui| {
        ui.set_width(520.0 * scale);
        let row = |ui: &mut Ui| {
            let dismissed = ui.button("Dismiss").clicked();
            ui.with_layout(Layout::top_down(Align::Min), |ui| {
                ui.add_space(ui.spacing().button_padding.y);
                ui.label(message)
            });
            dismissed
        };
        ui.with_layout(Layout::right_to_left(Align::Min), row).inner
    };
    let frame = Frame::popup(canvas.ui.style())
        .stroke(Stroke::new(1.5, theme::FAULT))
        .inner_margin(12.0 * scale);
    if area.show(canvas.ui.ctx(), |ui| frame.show(ui, contents).inner).inner {
        *canvas.notice = None;
    }
}
