use std::f32::consts::TAU;

use super::measure::{amplitude, db, last, sine};
use super::rig::{RATE_HZ, Rig};
use figure_four_params::Control::*;

/// The tone and a track at 100 Hz, as heard through Bypass.
fn levels(rig: &Rig) -> [[f32; 2]; 2] {
    [0, 1].map(|side| [220.0, 100.0].map(|hz| amplitude(&rig.output[side], hz)))
}

#[test]
fn the_test_tone_takes_the_inputs_place_without_a_click_and_ends_with_the_window() {
    let mut rig = Rig::new(&[(Bypass, "On")]);
    rig.source = vec![sine(100.0, 0.5, 0.0); 2];
    rig.listen(0.2);
    rig.output.iter_mut().for_each(Vec::clear);
    for closes in [false, true] {
        rig.click("Test tone");
        rig.listen(0.2);
        for [tone, track] in levels(&rig) {
            assert!((db(tone) + 12.0).abs() < 0.01 && track < 1e-5);
        }
        if closes {
            rig.close();
            rig.open();
        } else {
            rig.click("Test tone");
        }
        rig.listen(0.2);
        for [tone, track] in levels(&rig) {
            assert!(tone < 1e-5 && (track - 0.5).abs() < 1e-4);
        }
    }
    // A click would bend the wave far more sharply than the tone itself does.
    let tone_bend = 0.2512 * (TAU * 220.0 / RATE_HZ as f32).powi(2);
    for samples in rig.output[0].windows(3) {
        assert!((samples[0] - 2.0 * samples[1] + samples[2]).abs() < 1.1 * tone_bend);
    }
}

#[test]
fn the_test_tone_is_no_parameter_and_is_not_saved() {
    let mut rig = Rig::new(&[]);
    let saved = rig.params.save().to_json();
    rig.click("Test tone");
    rig.listen(0.2);
    assert!(last(&rig.output[0], 0.1).iter().any(|&sample| sample > 0.2));
    assert_eq!(rig.params.save().to_json(), saved);
    assert_eq!(rig.told(), []);
}
