//! The factory presets, through the bundles.

use figure_four::preset::{Preset, factory};
use figure_four_tests::{Format, Plugin};

use crate::kit::*;

fn with_preset(format: Format, preset: &Preset) -> Plugin {
    let mut plugin = open(format, "");
    plugin.set_sound(&preset.sound).unwrap();
    plugin
}

/// A chord whose notes all fit a tenth of a second, so that it can be played in pieces.
fn chord(peak: f64, frames: usize) -> Vec<f32> {
    let notes = [110.0, 330.0, 1250.0].map(|hz| tone(hz, peak / 3.0, frames));
    (0..frames)
        .map(|frame| notes.iter().map(|note| note[frame]).sum())
        .collect()
}

#[test]
fn every_preset_survives_a_project_and_has_a_sound_of_its_own() {
    let input = chord(0.9, RATE);
    for format in Format::ALL {
        let mut heard = Vec::new();
        for preset in factory() {
            let mut reopened = open(format, BUSY);
            reopened
                .instance
                .load_state(&with_preset(format, preset).instance.save_state().unwrap())
                .unwrap();
            assert_eq!(
                reopened.instance.sound().unwrap(),
                preset.sound,
                "{}",
                preset.name
            );
            let output = play(&mut reopened, &input);
            assert!(
                (-60.0..=0.0).contains(&peak_db(&output)),
                "{}: {} dBFS",
                preset.name,
                peak_db(&output)
            );
            assert!(!heard.contains(&output), "{}", preset.name);
            heard.push(output);
        }
    }
}
