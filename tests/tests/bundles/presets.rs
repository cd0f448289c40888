//! The factory presets, through the bundles.

use figure_four_params::preset::{Preset, factory};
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
    (0..frames).map(|frame| notes.iter().map(|note| note[frame]).sum()).collect()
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
            assert_eq!(reopened.instance.sound().unwrap(), preset.sound, "{}", preset.name);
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

/// A burst is a peak more than 3 dB above both presets' own, and above the input's.
#[test]
fn changing_between_any_two_presets_makes_no_burst() {
    let mut bursts = Vec::new();
    for (format, level) in in_both_formats([0.5, 0.03]) {
        let (long, short) = (chord(level, 2 * RATE), chord(level, RATE / 10));
        let study = |preset: &'static Preset| {
            let mut plugin = with_preset(format, preset);
            (preset, plugin.instance.save_state().unwrap(), peak_db(&play(&mut plugin, &long)))
        };
        let presets: Vec<_> = factory().iter().map(study).collect();
        let mut plugin = open(format, "");
        for (from, from_state, from_db) in &presets {
            for (to, to_state, to_db) in &presets {
                for as_state in [false, true] {
                    plugin.instance.load_state(from_state).unwrap();
                    plugin.audio.reset().unwrap();
                    // Long enough for a fault at 4 Hz.
                    play(&mut plugin, &long[..4 * short.len()]);
                    match as_state {
                        true => plugin.instance.load_state(to_state).unwrap(),
                        false => plugin.set_sound(&to.sound).unwrap(),
                    }
                    let over_db =
                        peak_db(&play(&mut plugin, &short)) - from_db.max(*to_db).max(db(level));
                    if over_db > 3.0 {
                        bursts.push(format!(
                            "{} to {}: {over_db:+.1} dB ({format:?}, {level}, state: {as_state})",
                            from.name, to.name
                        ));
                    }
                }
            }
        }
    }
    assert!(bursts.is_empty(), "{}", bursts.join("\n"));
}
