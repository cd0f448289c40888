//! The list of presets: a column for each of the factory's groups, and one for the user's own.

use egui::{Button, FocusDirection, Key, Modifiers, Response, RichText, ScrollArea, Ui, vec2};

use super::bar::{Browser, Dialog, Entry, Store, origin};
use crate::canvas::Canvas;
use crate::theme::Type;
use figure_four_params::preset::factory_groups;

const HEIGHT: f32 = 300.0;

impl Browser {
    /// A click or an arrow key loads a preset and leaves the list open, so that several can be
    /// tried. Returns the dialog to show next.
    pub(super) fn show_list(&mut self, canvas: &mut Canvas, ui: &mut Ui) -> Option<Dialog> {
        let moved = self.follow_arrows(canvas, ui);
        let (origin, scale) = (origin(&canvas.edits.slots), canvas.pen.scale());
        let current = self.current(canvas);
        let mut next = Some(Dialog::List);
        let mut chosen = None;
        let mut about = origin.about.as_str();
        let mut row = |ui: &mut Ui, factory: bool, name: &str, width: f32| -> Response {
            let entry = Entry { factory, name: name.to_owned() };
            let size = vec2(width, 24.0 * scale);
            let button =
                Button::selectable(entry == current, name).right_text("").truncate().min_size(size);
            let response = ui.allocate_ui(size, |ui| ui.add(button)).inner;
            let response = response.accessible_name(name);
            if moved && entry == current && !factory {
                response.scroll_to_me(None);
            }
            if response.clicked() {
                chosen = Some(entry);
            }
            response
        };
        let title = |ui: &mut Ui, text: &str| {
            let text = RichText::new(text.to_uppercase()).font(Type::Title.font(scale));
            ui.label(text.weak().extra_letter_spacing(0.8 * scale));
            ui.spacing_mut().item_spacing = vec2(2.0, 2.0) * scale;
        };

        ui.heading("Presets");
        ui.add_space(4.0 * scale);
        let has_folder = matches!(self.store, Store::Folder(_));
        ui.columns(factory_groups().len() + usize::from(has_folder), |columns| {
            for (ui, group) in columns.iter_mut().zip(factory_groups()) {
                title(ui, group.name());
                for preset in group.presets() {
                    if row(ui, true, &preset.name, ui.available_width()).hovered() {
                        about = &preset.about;
                    }
                }
            }
            let Some(yours) = columns.get_mut(factory_groups().len()) else {
                return;
            };
            title(yours, "Yours");
            let area = ScrollArea::vertical().max_height(HEIGHT * scale);
            area.min_scrolled_height(HEIGHT * scale).show(yours, |ui| {
                if self.names.is_empty() {
                    ui.weak("None yet.\nSave puts them here.");
                }
                for name in &self.names {
                    ui.horizontal(|ui| {
                        row(ui, false, name, ui.available_width() - 32.0 * scale);
                        if delete_button(ui, name, scale) {
                            next = Some(Dialog::Delete(name.clone()));
                            *canvas.notice = None;
                        }
                    });
                }
            });
        });
        ui.separator();
        if self.foot(ui, about, scale) {
            next = None;
        }
        if let Some(entry) = chosen {
            self.load(canvas, &entry);
        }
        next
    }

    /// Loads the preset that an arrow key points to. Returns whether one was pressed.
    fn follow_arrows(&mut self, canvas: &mut Canvas, ui: &Ui) -> bool {
        let presses = |key: Key| {
            ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)) as isize
        };
        let down = presses(Key::ArrowDown) - presses(Key::ArrowUp);
        let right = presses(Key::ArrowRight) - presses(Key::ArrowLeft);
        if down != 0 {
            self.step(canvas, down);
        } else if right != 0 {
            self.step_across(canvas, right);
        } else {
            return false;
        }
        // The keys must not also move the focus from one button to the next.
        ui.memory_mut(|memory| memory.move_focus(FocusDirection::None));
        true
    }

    /// Loads the preset in the same row of another column.
    fn step_across(&mut self, canvas: &mut Canvas, by: isize) {
        let (columns, current) = (self.columns(), self.current(canvas));
        let place = columns.iter().enumerate().find_map(|(column, entries)| {
            Some((column, entries.iter().position(|entry| *entry == current)?))
        });
        let (column, row) = place.unwrap_or_default();
        let entries = &columns[(column as isize + by).rem_euclid(columns.len() as isize) as usize];
        self.load(canvas, &entries[row.min(entries.len() - 1)]);
    }

    /// Shows a preset's description and the Close button. Returns whether to close.
    fn foot(&self, ui: &mut Ui, about: &str, scale: f32) -> bool {
        let text = match &self.store {
            Store::Folder(Ok(library)) if about.is_empty() => {
                format!("Your presets are files in {}", library.dir().display())
            }
            _ => about.to_owned(),
        };
        let contents = |ui: &mut Ui| {
            let size = vec2(ui.available_width() - 80.0 * scale, 32.0 * scale);
            ui.allocate_ui_with_layout(size, egui::Layout::top_down(egui::Align::Min), |ui| {
                ui.set_min_size(size);
                ui.weak(text);
            });
            let close = Button::new("Close").min_size(vec2(72.0, 26.0) * scale);
            ui.add(close).clicked()
        };
        let entered = ui.memory(|memory| memory.focused().is_none())
            && ui.input(|input| input.key_pressed(Key::Enter));
        ui.horizontal_top(contents).inner || entered
    }
}

/// Returns whether it was clicked.
fn delete_button(ui: &mut Ui, name: &str, scale: f32) -> bool {
    let button = Button::new(RichText::new("×").size(13.0 * scale).weak());
    ui.add(button.frame_when_inactive(false))
        .accessible_name(format!("Delete {name}"))
        .on_hover_text("Delete this preset.")
        .clicked()
}
