//! The files in `assets/presets`, built into the binary.

use std::sync::LazyLock;

use super::Preset;

macro_rules! files {
    ($($stem:literal,)*) => {
        &[$(include_bytes!(concat!("../../../assets/presets/", $stem, ".preset"))),*]
    };
}

/// In the menu's order: lessons, saturators, then lo-fi.
const FILES: &[&[u8]] = files![
    "init",
    "fig-2-keeps-it",
    "fig-3-forgets-it",
    "fig-4-heals-it",
    "fig-5-leads",
    "32-to-128-khz",
    "truncation-drift",
    "transparent-clipper",
    "warm-bus",
    "drum-crunch",
    "parallel-smash",
    "fuzz",
    "bass-folder",
    "bias-pulse",
    "telephone",
    "twelve-bit-sampler",
    "pocket-console",
    "ring-metal",
    "underwater",
    "dust",
    "sixteenth-ticks",
];

/// The factory presets.
pub fn factory() -> &'static [Preset] {
    // A test reads every file, so none is dropped here; a panic would take the host down.
    static PRESETS: LazyLock<Vec<Preset>> = LazyLock::new(|| {
        FILES
            .iter()
            .flat_map(|bytes| Preset::from_bytes(bytes))
            .collect()
    });
    &PRESETS
}
