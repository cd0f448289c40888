//! The files in `assets/presets`, built into the binary.

use std::sync::LazyLock;

use super::Preset;

const MIXING: &str = "Mixing";
const LESSONS: &str = "Lessons";
const SATURATION: &str = "Saturation";
const LOW_CLOCK: &str = "Low clock";

/// The groups in the order of a menu.
const GROUP_NAMES: &[&str] = &[SATURATION, MIXING, LESSONS, LOW_CLOCK];

macro_rules! files {
    ($($group:ident: $($stem:literal),+;)+) => {
        &[$($(($group, include_bytes!(concat!("../../../../assets/presets/", $stem, ".preset"))),)+)+]
    };
}

/// Each file with its group. New ones go last, so that a preset keeps its index in [`factory`].
const FILES: &[(&str, &[u8])] = files! {
    SATURATION: "init";
    LESSONS: "fig-2-keeps-it", "fig-3-forgets-it", "fig-4-heals-it", "fig-5-leads",
        "32-to-128-khz", "truncation-drift";
    SATURATION: "transparent-clipper", "warm-bus", "drum-crunch", "parallel-smash", "fuzz",
        "bass-folder", "bias-pulse";
    LOW_CLOCK: "telephone", "twelve-bit-sampler", "pocket-console", "ring-metal", "underwater",
        "dust", "sixteenth-ticks";
    MIXING: "master-clipper", "drum-bus-clipper", "808-saturator", "even-warmth", "clip-and-limit",
        "peak-shaver";
};

/// Factory presets of one kind.
#[derive(Clone, Debug)]
pub struct Group {
    name: &'static str,
    presets: Vec<Preset>,
}

impl Group {
    /// The group's heading, such as `Lessons`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its presets in the order of a menu.
    pub fn presets(&self) -> &[Preset] {
        &self.presets
    }
}

/// The factory presets, Init first.
pub fn factory() -> &'static [Preset] {
    static PRESETS: LazyLock<Vec<Preset>> = LazyLock::new(|| read(|_| true));
    &PRESETS
}

/// The factory presets in their groups, for a menu. Each is in exactly one.
pub fn factory_groups() -> &'static [Group] {
    static GROUPS: LazyLock<Vec<Group>> = LazyLock::new(|| {
        let group = |&name: &&'static str| Group { name, presets: read(|group| group == name) };
        GROUP_NAMES.iter().map(group).collect()
    });
    &GROUPS
}

fn read(wants_group: impl Fn(&str) -> bool) -> Vec<Preset> {
    let files = FILES.iter().filter(|(group, _)| wants_group(group));
    // A test reads every file, so none is dropped here; a panic would take the host down.
    files.flat_map(|(_, bytes)| Preset::from_bytes(bytes)).collect()
}
