//! The parameters, as the plugin, the editor, presets and the command ask about them.

mod choices;
mod table;

use figure_four_dsp::Settings;

use crate::scale::{Scale, fold};
pub use table::Control;
use table::Role;

impl Control {
    /// How many parameters this release has.
    pub const COUNT: usize = Self::ALL.len();

    /// The parameter with this ID or name, whatever its letter case, spaces and dashes.
    pub fn named(name: &str) -> Option<Self> {
        let name = fold(name);
        let mut all = Self::ALL.iter().copied();
        all.find(|control| fold(control.id()) == name)
    }

    /// The kebab-case ID in saved states, presets and flags.
    pub fn id(self) -> &'static str {
        self.spec().id
    }

    /// The name that hosts show.
    pub fn name(self) -> &'static str {
        self.spec().name
    }

    /// What it does, in one sentence with no full stop.
    pub fn help(self) -> &'static str {
        self.spec().help
    }

    /// Its values and their texts.
    pub fn scale(self) -> &'static Scale {
        &self.spec().scale
    }

    /// Its value in a new instance.
    pub fn default_value(self) -> f64 {
        self.spec().default
    }

    /// False for Inject, Clear and Bypass, which presets leave alone.
    pub fn is_sound(self) -> bool {
        self.spec().role != Role::Action
    }

    /// False for a parameter that changes the latency, which hosts cannot follow in mid-play.
    pub fn is_automatable(self) -> bool {
        self.spec().role != Role::Latency
    }

    /// Writes a value of this parameter into the engine's settings.
    pub(crate) fn apply(self, value: f64, settings: &mut Settings) {
        (self.spec().apply)(settings, value);
    }
}
