//! What the editor saves with the project.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use figure_four_params::preset::{Preset, factory};
use figure_four_params::{Control, Sound};

/// Window sizes in points. The layout is drawn for the default and scaled to the others.
pub(crate) const DEFAULT_SIZE: [f32; 2] = [1000.0, 640.0];
pub const MIN_SIZE: [f32; 2] = [875.0, 560.0];
pub const MAX_SIZE: [f32; 2] = [3000.0, 1920.0];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Memory {
    pub size: [f32; 2],
    pub arrangement: Arrangement,
    /// Projects have this saved under the name `hint_dismissed`.
    #[serde(rename = "hint_dismissed")]
    pub tour_dismissed: bool,
    /// Whether the scope overlays the other circuits.
    pub compare: bool,
    pub middle: Middle,
    pub slots: Slots,
}

/// What the window shows between its header and its footer.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Arrangement {
    Work,
    /// It also stands in for any name that this release does not know.
    #[serde(other)]
    Patent,
}

/// What the Patent arrangement shows beside its main controls.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Middle {
    /// The scope alone.
    Scope,
    /// Fig. 2 beside Fig. 4, above the scope.
    Pair,
    /// All the views. It also stands in for any name that this release does not know.
    #[serde(other)]
    Overview,
}

/// The A/B comparison. The sound of the slot in use is in the parameters.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Slots {
    pub on_b: bool,
    /// `None` until a preset is loaded or saved.
    pub origin: Option<Origin>,
    /// `None` until the other slot is first used.
    pub other: Option<Parked>,
    /// The user's own sound and slots, from the start of the tour to its end.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub before_tour: Option<Box<(Saved, Slots)>>,
}

/// The preset that a sound started from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Origin {
    pub name: String,
    pub about: String,
    pub factory: bool,
    pub sound: Saved,
}

impl Origin {
    /// A description is saved with the project, which has no room for an essay.
    const MAX_ABOUT_CHARS: usize = 240;

    pub fn of(preset: &Preset, factory: bool) -> Self {
        Self {
            name: preset.name.clone(),
            about: preset.about.chars().take(Self::MAX_ABOUT_CHARS).collect(),
            factory,
            sound: Saved(preset.sound),
        }
    }
}

/// The slot that is not being heard.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Parked {
    pub origin: Option<Origin>,
    pub sound: Saved,
}

/// A sound that is saved as the texts of its values.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "BTreeMap<String, String>", into = "BTreeMap<String, String>")]
pub(crate) struct Saved(pub Sound);

/// The controls that presets, the slots and undo cover.
pub(crate) fn sound_controls() -> impl Iterator<Item = Control> {
    Control::ALL.iter().copied().filter(|control| control.is_sound())
}

/// The covered controls on which two sounds differ.
pub(crate) fn differences(a: &Sound, b: &Sound) -> impl Iterator<Item = Control> {
    sound_controls().filter(|&control| a.value(control) != b.value(control))
}

impl From<Saved> for BTreeMap<String, String> {
    fn from(Saved(sound): Saved) -> Self {
        sound_controls().map(|control| (control.id().to_owned(), sound.text(control))).collect()
    }
}

impl From<BTreeMap<String, String>> for Saved {
    fn from(texts: BTreeMap<String, String>) -> Self {
        let mut sound = Sound::of_format_1();
        for control in sound_controls() {
            if let Some(text) = texts.get(control.id()) {
                // A damaged value keeps its default, as in the state itself.
                let _ = sound.set_text(control, text);
            }
        }
        Self(sound)
    }
}

impl Default for Memory {
    fn default() -> Self {
        Self {
            size: DEFAULT_SIZE,
            arrangement: Arrangement::Patent,
            tour_dismissed: false,
            compare: true,
            middle: Middle::Overview,
            slots: Slots::default(),
        }
    }
}

impl Memory {
    /// Text that cannot be read gives the defaults: a window must always open.
    pub fn parse(text: &str) -> Self {
        let mut memory: Self = serde_json::from_str(text).unwrap_or_default();
        memory.resize(memory.size);
        memory
    }

    pub fn to_text(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }

    pub fn resize(&mut self, size: [f32; 2]) {
        self.size = [0, 1].map(|axis| size[axis].round().max(MIN_SIZE[axis]).min(MAX_SIZE[axis]));
    }
}

/// The text of a memory whose sound now comes from this preset. All else in it stays.
pub fn with_origin(text: &str, preset: &Preset) -> String {
    let mut memory = Memory::parse(text);
    memory.slots.origin = Some(Origin::of(preset, factory().contains(preset)));
    memory.to_text()
}
