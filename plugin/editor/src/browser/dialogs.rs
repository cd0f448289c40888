//! The dialogs: the border round the list of presets, and the questions before one is saved, replaced or deleted.

use egui::{Align2, Button as Plain, Frame, Id, Key, Modal, TextEdit, Ui, vec2};

use super::bar::{Browser, Dialog};
use crate::canvas::Canvas;
use crate::theme;
use crate::widgets::focus_and_select;
use figure_four_params::preset::Overwrite;

impl Browser {
    /// Shows the open dialog, which has the notice in it. Returns false if there is none.
    pub fn show(&mut self, canvas: &mut Canvas) -> bool {
        let Some(dialog) = self.dialog.take() else {
            return false;
        };
        let (egui, scale) = (canvas.ui.ctx().clone(), canvas.pen.scale());
        let frame =
            Frame::popup(canvas.ui.style()).inner_margin(16.0 * scale).corner_radius(10.0 * scale);
        // Each has its own ID, as egui places a dialog by the size that it last had.
        let id = Id::unique(("dialog", std::mem::discriminant(&dialog)));
        let (width, top) =
            if matches!(dialog, Dialog::List) { (900.0, 64.0) } else { (340.0, 180.0) };
        // The dialog hangs from its top, so that an error below moves no other row under the pointer.
        let area = Modal::default_area(id).anchor(Align2::CENTER_TOP, vec2(0.0, top * scale));
        let modal = Modal::new(id)
            .area(area)
            .frame(frame)
            .backdrop_color(egui::Color32::from_black_alpha(150))
            .show(&egui, |ui| {
                ui.set_width(width * scale);
                let next = self.contents(canvas, ui, dialog);
                if let Some(notice) = canvas.notice.as_deref() {
                    ui.colored_label(theme::FAULT, notice);
                }
                next
            });
        let closed = modal.should_close();
        self.dialog = modal.inner.filter(|_| !closed);
        if self.dialog.is_none() {
            *canvas.notice = None;
        }
        true
    }

    /// Returns the dialog to show next.
    fn contents(&mut self, canvas: &mut Canvas, ui: &mut Ui, dialog: Dialog) -> Option<Dialog> {
        match dialog {
            Dialog::List => self.show_list(canvas, ui),
            Dialog::Save(mut name) => {
                ui.heading("Save preset");
                let edit = TextEdit::singleline(&mut name)
                    .desired_width(f32::INFINITY)
                    .margin(vec2(8.0, 6.0) * canvas.pen.scale());
                let field = ui.add(edit).accessible_name("Preset name");
                let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
                if ui.memory(|memory| memory.focused().is_none()) && !field.lost_focus() {
                    focus_and_select(ui, field.id, &name);
                }
                match confirm(ui, "Save").or(entered.then_some(true)) {
                    Some(true) => self.save(canvas, &name, Overwrite::No),
                    Some(false) => None,
                    None => Some(Dialog::Save(name)),
                }
            }
            Dialog::Overwrite(name) => {
                ui.heading("Replace this preset?");
                ui.label(format!(
                    "You already have a preset named “{name}”. Its sound will be lost."
                ));
                match confirm(ui, "Replace") {
                    Some(true) => self.save(canvas, &name, Overwrite::Yes),
                    Some(false) => Some(Dialog::Save(self.free_name(&name))),
                    None => Some(Dialog::Overwrite(name)),
                }
            }
            Dialog::Delete(name) => {
                ui.heading("Delete this preset?");
                ui.label(format!("“{name}” will be removed from the disk. This cannot be undone."));
                let Some(delete) = confirm(ui, "Delete") else {
                    return Some(Dialog::Delete(name));
                };
                if delete
                    && self
                        .attempt(canvas, "The preset was not deleted", |library| {
                            library.delete(&name)
                        })
                        .is_some()
                {
                    self.list(canvas);
                }
                Some(Dialog::List)
            }
        }
    }
}

/// A verb and Cancel. Returns which was clicked, if either.
fn confirm(ui: &mut Ui, verb: &str) -> Option<bool> {
    ui.add_space(ui.spacing().item_spacing.y);
    let buttons = |ui: &mut Ui| {
        let verb = ui.add(Plain::new(verb).fill(ui.visuals().selection.bg_fill));
        // The second half of a double-click must not answer the question that the first raised.
        let yes = verb.clicked() && !verb.double_clicked();
        let no = ui.button("Cancel").clicked();
        (yes || no).then_some(yes)
    };
    ui.horizontal(|ui| {
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), buttons).inner
    })
    .inner
}
