//! Presets: the bar in the header, the list, and the dialogs for saving and deleting.

use egui::{
    Align2, Button as Plain, Frame, Id, Key, Modal, Rect, RichText, ScrollArea, TextEdit, Ui, vec2,
};

use super::app::Stage;
use super::memory::{Origin, Saved, differences};
use super::pen::Cut;
use super::theme::{self, Type};
use super::widgets::{Button, Face, Icon};
use crate::Sound;
use crate::preset::{Library, Overwrite, Preset, PresetError, factory};

const LIST_HEIGHT: f32 = 300.0;
/// A description is saved with the project, which has no room for an essay.
const MAX_ABOUT_CHARS: usize = 240;

enum Dialog {
    List,
    Save(String),
    Overwrite(String),
    Delete(String),
}

pub(super) struct Browser {
    library: Result<Library, String>,
    /// The user's presets, as last listed.
    names: Vec<String>,
    /// A preset that failed to load, which Previous and Next go on from rather than stick at.
    refused: Option<String>,
    dialog: Option<Dialog>,
}

/// The preset that the sound came from. A new instance has the factory's first.
fn origin(stage: &Stage) -> Origin {
    let initial = || Origin {
        name: "Init".to_owned(),
        about: String::new(),
        factory: true,
        sound: Saved(Sound::default()),
    };
    stage.edits.slots.origin.clone().unwrap_or_else(initial)
}

/// What the preset in use says about itself, in the footer.
pub(super) fn about(stage: &Stage, rect: Rect) {
    let (rect, about) = (rect.with_max_x(rect.right() - 12.0), origin(stage).about);
    if !about.is_empty() {
        stage.pen.text_in(
            rect.shrink2(vec2(0.0, 4.0)),
            Align2::RIGHT_CENTER,
            &about,
            Type::Small,
            theme::MUTED,
        );
        stage
            .describe(rect, "About the preset", &about)
            .on_hover_text(about);
    }
}

impl Browser {
    pub fn new(library: Result<Library, PresetError>) -> Self {
        Self {
            library: library.map_err(|error| error.to_string()),
            names: Vec::new(),
            refused: None,
            dialog: None,
        }
    }

    pub fn bar(&mut self, stage: &mut Stage, mut rect: Rect) {
        let save = rect.cut_right(52.0, 6.0);
        let (previous, next) = (rect.cut_left(28.0, 2.0), rect.cut_right(28.0, 2.0));
        let origin = origin(stage);
        let edited = differences(&origin.sound.0, &stage.sound).next().is_some();
        let title = format!("{}{}", origin.name, if edited { " *" } else { "" });

        if Button::new("Previous preset", "Load the previous preset.")
            .face(Face::Icon(Icon::Previous))
            .show(stage, previous)
        {
            self.step(stage, -1);
        }
        let button = Button::new(
            "Presets",
            "Browse the presets. A * marks a sound that has been changed.",
        );
        if button.face(Face::Text(&title)).show(stage, rect) {
            self.list(stage);
            self.dialog = Some(Dialog::List);
        }
        if Button::new("Next preset", "Load the next preset.")
            .face(Face::Icon(Icon::Next))
            .show(stage, next)
        {
            self.step(stage, 1);
        }
        if Button::new("Save preset", "Save this sound as a preset of your own.")
            .face(Face::Text("Save"))
            .show(stage, save)
        {
            self.list(stage);
            self.dialog = Some(Dialog::Save(if origin.factory {
                self.free_name(&origin.name)
            } else {
                origin.name
            }));
        }
    }

    /// Runs something on the library, and shows its error if it fails.
    fn attempt<T>(
        &self,
        stage: &mut Stage,
        what: &str,
        action: impl FnOnce(&Library) -> Result<T, PresetError>,
    ) -> Option<T> {
        let library = self.library.as_ref().map_err(String::clone);
        let result = library.and_then(|library| action(library).map_err(|error| error.to_string()));
        *stage.notice = result
            .as_ref()
            .err()
            .map(|error| format!("{what}: {error}"));
        result.ok()
    }

    fn list(&mut self, stage: &mut Stage) {
        self.names = self
            .attempt(stage, "Your presets cannot be listed", Library::names)
            .unwrap_or_default();
    }

    /// A name that no preset of the user's has, so that saving needs no keyboard.
    fn free_name(&self, base: &str) -> String {
        let base = match base.rsplit_once(' ') {
            Some((stem, number)) if number.parse::<u32>().is_ok() => stem,
            _ if base == "Init" => "My Sound",
            _ => base,
        };
        let is_free = |name: &String| {
            !self
                .names
                .iter()
                .any(|taken| taken.eq_ignore_ascii_case(name))
        };
        (1..)
            .map(|number| format!("{base} {number}"))
            .find(is_free)
            .unwrap_or_default()
    }

    fn step(&mut self, stage: &mut Stage, by: isize) {
        self.list(stage);
        let built_in = factory().iter().map(|preset| (true, preset.name.clone()));
        let all: Vec<_> = built_in
            .chain(self.names.iter().map(|name| (false, name.clone())))
            .collect();
        let origin = origin(stage);
        let from = self
            .refused
            .clone()
            .map_or((origin.factory, origin.name), |name| (false, name));
        let index = all
            .iter()
            .position(|entry| *entry == from)
            .map_or(by.min(0), |index| index as isize + by);
        let (is_factory, name) = &all[index.rem_euclid(all.len() as isize) as usize];
        self.load(stage, *is_factory, name);
    }

    fn load(&mut self, stage: &mut Stage, is_factory: bool, name: &str) {
        let preset = match is_factory {
            true => factory().iter().find(|preset| preset.name == name).cloned(),
            false => self.attempt(stage, "The preset was not loaded", |library| {
                library.load(name)
            }),
        };
        self.refused = preset.is_none().then(|| name.to_owned());
        if let Some(preset) = preset {
            *stage.notice = None;
            stage.edits.load(Origin {
                name: preset.name,
                about: preset.about.chars().take(MAX_ABOUT_CHARS).collect(),
                factory: is_factory,
                sound: Saved(preset.sound),
            });
        }
    }

    /// Returns the dialog to show next.
    fn save(&mut self, stage: &mut Stage, name: &str, overwrite: Overwrite) -> Option<Dialog> {
        let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
        let sound = stage.sound;
        let written = self.attempt(stage, "The preset was not saved", |library| {
            // A description that was written into the file outlives a new sound.
            let about = library.load(&name).map(|old| old.about).unwrap_or_default();
            match library.save(
                &Preset {
                    name: name.clone(),
                    about,
                    sound,
                },
                overwrite,
            ) {
                Err(PresetError::Exists { .. }) => Ok(false),
                result => result.map(|()| true),
            }
        });
        match written {
            None => Some(Dialog::Save(name)),
            Some(false) => Some(Dialog::Overwrite(name)),
            Some(true) => {
                self.refused = None;
                stage.edits.slots.origin = Some(Origin {
                    name,
                    about: String::new(),
                    factory: false,
                    sound: Saved(stage.sound),
                });
                None
            }
        }
    }

    /// Shows the open dialog, which has the notice in it. Returns false if there is none.
    pub fn show(&mut self, stage: &mut Stage) -> bool {
        let Some(dialog) = self.dialog.take() else {
            return false;
        };
        let (egui, scale) = (stage.ui.ctx().clone(), stage.pen.scale());
        let frame = Frame::popup(stage.ui.style())
            .inner_margin(16.0 * scale)
            .corner_radius(10.0 * scale);
        // Each has its own ID, as egui places a dialog by the size that it last had.
        let id = Id::unique(("dialog", std::mem::discriminant(&dialog)));
        let modal = Modal::new(id)
            .frame(frame)
            .backdrop_color(egui::Color32::from_black_alpha(150))
            .show(&egui, |ui| {
                ui.set_width(
                    if matches!(dialog, Dialog::List) {
                        620.0
                    } else {
                        340.0
                    } * scale,
                );
                let next = self.contents(stage, ui, dialog);
                if let Some(notice) = stage.notice.as_deref() {
                    ui.colored_label(theme::FAULT, notice);
                }
                next
            });
        let closed = modal.should_close();
        self.dialog = modal.inner.filter(|_| !closed);
        if self.dialog.is_none() {
            *stage.notice = None;
        }
        true
    }

    /// Returns the dialog to show next.
    fn contents(&mut self, stage: &mut Stage, ui: &mut Ui, dialog: Dialog) -> Option<Dialog> {
        match dialog {
            Dialog::List => self.lists(stage, ui),
            Dialog::Save(mut name) => {
                ui.heading("Save preset");
                let edit = TextEdit::singleline(&mut name)
                    .desired_width(f32::INFINITY)
                    .margin(vec2(8.0, 6.0) * stage.pen.scale());
                let field = ui.add(edit).accessible_name("Preset name");
                let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
                if ui.memory(|memory| memory.focused().is_none()) && !field.lost_focus() {
                    super::widgets::focus_and_select(ui, field.id, &name);
                }
                match confirm(ui, "Save").or(entered.then_some(true)) {
                    Some(true) => self.save(stage, &name, Overwrite::No),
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
                    Some(true) => self.save(stage, &name, Overwrite::Yes),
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
                        .attempt(stage, "The preset was not deleted", |library| {
                            library.delete(&name)
                        })
                        .is_some()
                {
                    self.list(stage);
                }
                Some(Dialog::List)
            }
        }
    }

    /// A click loads a preset and leaves the list open, so that several can be tried.
    fn lists(&mut self, stage: &mut Stage, ui: &mut Ui) -> Option<Dialog> {
        let (origin, scale) = (origin(stage), stage.pen.scale());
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
            self.load(stage, is_factory, &name);
        }
        next
    }
}

/// A verb and Cancel. Returns which was clicked, if either.
fn confirm(ui: &mut Ui, verb: &str) -> Option<bool> {
    ui.add_space(ui.spacing().item_spacing.y);
    let buttons = |ui: &mut Ui| {
        let (yes, no) = (
            ui.add(Plain::new(verb).fill(ui.visuals().selection.bg_fill))
                .clicked(),
            ui.button("Cancel").clicked(),
        );
        (yes || no).then_some(yes)
    };
    ui.horizontal(|ui| {
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), buttons)
            .inner
    })
    .inner
}
