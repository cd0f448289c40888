//! The bar in the header, and loading and saving.

use egui::{Align2, Rect, vec2};

use crate::canvas::Canvas;
use crate::edits::Edits;
use crate::memory::{Origin, Saved, Slots, differences};
use crate::pen::Cut;
use crate::theme;
use crate::widgets::{Button, Face, Icon};
use figure_four_params::Sound;
use figure_four_params::preset::{
    Library, Overwrite, Preset, PresetError, factory, factory_groups,
};

/// Where the user's own presets go.
pub enum Store {
    /// A folder, or the reason why there is none.
    Folder(Result<Library, String>),
    /// A web page can only hand the user a file, and has none to list.
    Downloads(fn(&Preset)),
}

impl From<Result<Library, PresetError>> for Store {
    fn from(library: Result<Library, PresetError>) -> Self {
        Self::Folder(library.map_err(|error| error.to_string()))
    }
}

/// A preset's place in the list.
#[derive(Clone, PartialEq)]
pub(super) struct Entry {
    pub factory: bool,
    pub name: String,
}

pub(super) enum Dialog {
    List,
    Save(String),
    Overwrite(String),
    Delete(String),
}

pub(crate) struct Browser {
    pub(super) store: Store,
    /// The user's presets, as last listed.
    pub(super) names: Vec<String>,
    /// A preset that failed to load, which Previous and Next go on from rather than stick at.
    refused: Option<Entry>,
    pub(super) dialog: Option<Dialog>,
}

/// The preset that the sound came from. A new instance has the factory's first.
pub(super) fn origin(slots: &Slots) -> Origin {
    let initial = || Origin {
        name: "Init".to_owned(),
        about: String::new(),
        factory: true,
        sound: Saved(Sound::default()),
    };
    slots.origin.clone().unwrap_or_else(initial)
}

/// The preset's name, with a `*` if the sound has been changed.
pub(crate) fn title(edits: &Edits) -> String {
    let origin = origin(&edits.slots);
    let edited = differences(&origin.sound.0, &edits.sound()).next().is_some();
    format!("{}{}", origin.name, if edited { " *" } else { "" })
}

/// What the preset in use says about itself, in the footer.
pub(crate) fn about(canvas: &Canvas, rect: Rect) {
    let about = origin(&canvas.edits.slots).about;
    if !about.is_empty() {
        canvas.pen.text_in(rect.shrink2(vec2(0.0, 4.0)), Align2::RIGHT_CENTER, &about, theme::NOTE);
        canvas.describe(rect, "About the preset", &about).on_hover_text(about);
    }
}

impl Browser {
    pub fn new(store: Store) -> Self {
        Self { store, names: Vec::new(), refused: None, dialog: None }
    }

    pub fn bar(&mut self, canvas: &mut Canvas, mut rect: Rect) {
        let save = rect.cut_right(52.0, 6.0);
        let (previous, next) = (rect.cut_left(28.0, 2.0), rect.cut_right(28.0, 2.0));
        let (origin, title) = (origin(&canvas.edits.slots), title(canvas.edits));

        if Button::new("Previous preset", "Load the previous preset.")
            .face(Face::Icon(Icon::Previous))
            .show(canvas, previous)
        {
            self.list(canvas);
            self.step(canvas, -1);
        }
        let button =
            Button::new("Presets", "Browse the presets. A * marks a sound that has been changed.");
        if button.face(Face::Text(&title)).show(canvas, rect) {
            self.list(canvas);
            self.dialog = Some(Dialog::List);
        }
        if Button::new("Next preset", "Load the next preset.")
            .face(Face::Icon(Icon::Next))
            .show(canvas, next)
        {
            self.list(canvas);
            self.step(canvas, 1);
        }
        if Button::new("Save preset", "Save this sound as a preset of your own.")
            .face(Face::Text("Save"))
            .show(canvas, save)
        {
            self.list(canvas);
            self.dialog = Some(Dialog::Save(if origin.factory {
                self.free_name(&origin.name)
            } else {
                origin.name
            }));
        }
    }

    /// Runs something on the library, and shows its error if it fails.
    pub(super) fn attempt<T>(
        &self,
        canvas: &mut Canvas,
        what: &str,
        action: impl FnOnce(&Library) -> Result<T, PresetError>,
    ) -> Option<T> {
        let Store::Folder(library) = &self.store else {
            return None;
        };
        let library = library.as_ref().map_err(String::clone);
        let result = library.and_then(|library| action(library).map_err(|error| error.to_string()));
        *canvas.notice = result.as_ref().err().map(|error| format!("{what}: {error}"));
        result.ok()
    }

    pub(super) fn list(&mut self, canvas: &mut Canvas) {
        self.names = self
            .attempt(canvas, "Your presets cannot be listed", Library::names)
            .unwrap_or_default();
    }

    /// A name that no preset of the user's has, so that saving needs no keyboard.
    pub(super) fn free_name(&self, base: &str) -> String {
        let base = match base.rsplit_once(' ') {
            Some((stem, number)) if number.parse::<u32>().is_ok() => stem,
            _ if base == "Init" => "My Sound",
            _ => base,
        };
        let is_free =
            |name: &String| !self.names.iter().any(|taken| taken.eq_ignore_ascii_case(name));
        (1..).map(|number| format!("{base} {number}")).find(is_free).unwrap_or_default()
    }

    /// The presets by group as the list shows them, with the user's last. No column is empty.
    pub(super) fn columns(&self) -> Vec<Vec<Entry>> {
        let entry = |factory: bool, name: &String| Entry { factory, name: name.clone() };
        let groups = factory_groups()
            .iter()
            .map(|group| group.presets().iter().map(|preset| entry(true, &preset.name)).collect());
        let yours: Vec<Entry> = self.names.iter().map(|name| entry(false, name)).collect();
        groups.chain([yours]).filter(|column| !column.is_empty()).collect()
    }

    /// The preset that stepping goes on from.
    pub(super) fn current(&self, canvas: &Canvas) -> Entry {
        let Origin { factory, name, .. } = origin(&canvas.edits.slots);
        self.refused.clone().unwrap_or(Entry { factory, name })
    }

    pub(super) fn step(&mut self, canvas: &mut Canvas, by: isize) {
        let (all, from) = (self.columns().concat(), self.current(canvas));
        let index = all
            .iter()
            .position(|entry| *entry == from)
            .map_or(by.min(0), |index| index as isize + by);
        self.load(canvas, &all[index.rem_euclid(all.len() as isize) as usize]);
    }

    pub(super) fn load(&mut self, canvas: &mut Canvas, entry: &Entry) {
        let name = entry.name.as_str();
        let preset = match entry.factory {
            true => factory().iter().find(|preset| preset.name == name).cloned(),
            false => {
                self.attempt(canvas, "The preset was not loaded", |library| library.load(name))
            }
        };
        self.refused = preset.is_none().then(|| entry.clone());
        if let Some(preset) = preset {
            *canvas.notice = None;
            canvas.edits.load(Origin::of(&preset, entry.factory));
        }
    }

    /// Returns the dialog to show next.
    pub(super) fn save(
        &mut self,
        canvas: &mut Canvas,
        name: &str,
        overwrite: Overwrite,
    ) -> Option<Dialog> {
        let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
        let mut preset = Preset { name: name.clone(), about: String::new(), sound: canvas.sound };
        let written = match self.store {
            Store::Downloads(_) if name.is_empty() => {
                *canvas.notice = Some("The preset needs a name.".to_owned());
                None
            }
            Store::Downloads(download) => {
                download(&preset);
                Some(true)
            }
            Store::Folder(_) => self.attempt(canvas, "The preset was not saved", |library| {
                // A description that was written into the file outlives a new sound.
                preset.about = library.load(&name).map(|old| old.about).unwrap_or_default();
                match library.save(&preset, overwrite) {
                    Err(PresetError::Exists { .. }) => Ok(false),
                    result => result.map(|()| true),
                }
            }),
        };
        match written {
            None => Some(Dialog::Save(name)),
            Some(false) => Some(Dialog::Overwrite(name)),
            Some(true) => {
                self.refused = None;
                canvas.edits.slots.origin = Some(Origin {
                    name,
                    about: String::new(),
                    factory: false,
                    sound: Saved(canvas.sound),
                });
                None
            }
        }
    }
}
