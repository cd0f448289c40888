//! The list of presets, and the questions before one is saved, replaced or deleted.

use egui::{
    Align2, Button as Plain, Frame, Id, Key, Modal, RichText, ScrollArea, TextEdit, Ui, vec2,
};

use super::bar::{Browser, Dialog, origin};
use crate::editor::canvas::Canvas;
use crate::editor::theme::{self, Type};
use crate::editor::widgets::focus_and_select;
use crate::preset::{Overwrite, factory};

const LIST_HEIGHT: f32 = 300.0;

impl Browser {
    /// Shows the open dialog, which has the notice in it. Returns false if there is none.
    pub fn show(&mut self, canvas: &mut Canvas) -> bool {
        let Some(dialog) = self.dialog.take() else {
            return false;
        };
        let (egui, scale) = (canvas.ui.ctx().clone(), canvas.pen.scale());
        let frame = Frame::popup(canvas.ui.style())
            .inner_margin(16.0 * scale)
            .corner_radius(10.0 * scale);
        // Each has its own ID, as egui places a dialog by the size that it last had.
        let id = Id::unique(("dialog", std::mem::discriminant(&dialog)));
        let (width, top) = if matches!(dialog, Dialog::List) {
            (620.0, 64.0)
        } else {
            (340.0, 180.0)
        };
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
            Dialog::List => self.lists(canvas, ui),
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
                ui.label(format!(
                    "“{name}” will be removed from the disk. This cannot be undone."
                ));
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

    /// A click loads a preset and leaves the list open, so that several can be tried.
    fn lists(&mut self, canvas: &mut Canvas, ui: &mut Ui) -> Option<Dialog> {
        let (origin, scale) = (origin(canvas), canvas.pen.scale());
        let mut next = Some(Dialog::List);
        let mut chosen = None;
        let mut about = origin.about.as_str();
        let mut row = |ui: &mut Ui, is_factory: bool, name: &str, width: f32| {
            let current = origin.factory == is_factory && origin.name == name;
            let size = vec2(width, 24.0 * scale);
            let button = Plain::selectable(current, name)
                .right_text("")
                .truncate()
                .min_size(size);
            let response = ui
                .allocate_ui(size, |ui| ui.add(button))
                .inner
                .accessible_name(name);
            if response.clicked() {
                chosen = Some((is_factory, name.to_owned()));
            }
            response.hovered()
        };
        let title = |ui: &mut Ui, text: &str| {
            ui.label(
                RichText::new(text)
                    .font(Type::Title.font(scale))
                    .weak()
                    .extra_letter_spacing(0.8 * scale),
            );
        };

        ui.heading("Presets");
        ui.add_space(4.0 * scale);
        ui.columns_const(|[left, middle, right]: &mut [Ui; 3]| {
            let halves = factory().chunks(factory().len().div_ceil(2));
            for ((ui, text), half) in [(left, "FACTORY"), (middle, " ")].into_iter().zip(halves) {
                title(ui, text);
                ui.spacing_mut().item_spacing.y = 2.0 * scale;
                for preset in half {
                    if row(ui, true, &preset.name, ui.available_width()) {
                        about = &preset.about;
                    }
                }
            }
            title(right, "YOURS");
            ScrollArea::vertical()
                .max_height(LIST_HEIGHT * scale)
                .min_scrolled_height(LIST_HEIGHT * scale)
                .show(right, |ui| {
                    ui.spacing_mut().item_spacing = vec2(2.0, 2.0) * scale;
                    if self.names.is_empty() {
                        ui.weak("None yet. Save puts them here.");
                    }
                    for name in &self.names {
                        ui.horizontal(|ui| {
                            row(ui, false, name, ui.available_width() - 32.0 * scale);
                            let delete = ui
                                .add(
                                    Plain::new(RichText::new("×").size(13.0 * scale).weak())
                                        .frame_when_inactive(false),
                                )
                                .accessible_name(format!("Delete {name}"));
                            if delete.on_hover_text("Delete this preset.").clicked() {
                                next = Some(Dialog::Delete(name.clone()));
                                *canvas.notice = None;
                            }
                        });
                    }
                });
        });
        ui.separator();
        ui.horizontal_top(|ui| {
            let folder = self
                .library
                .as_ref()
                .map(|library| format!("Your presets are files in {}", library.dir().display()));
            let text = if about.is_empty() {
                folder.unwrap_or_default()
            } else {
                about.to_owned()
            };
            let size = vec2(ui.available_width() - 80.0 * scale, 32.0 * scale);
            ui.allocate_ui_with_layout(size, egui::Layout::top_down(egui::Align::Min), |ui| {
                ui.set_min_size(size);
                ui.weak(text);
            });
            if ui
                .add(Plain::new("Close").min_size(vec2(72.0, 26.0) * scale))
                .clicked()
            {
                next = None;
            }
        });
        if let Some((is_factory, name)) = chosen {
            self.load(canvas, is_factory, &name);
        }
        next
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
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), buttons)
            .inner
    })
    .inner
}
