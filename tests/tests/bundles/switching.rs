//! Changes make no click and bring back no old audio, however fast they come.

use figure_four_params::Control::{self, *};
use figure_four_tests::{Event, Format};

use crate::kit::*;

const STRUCTURE: [Control; 3] = [Circuit, N, Mode];
/// Frames between changes: a crossfade takes 480.
const PACES: [std::ops::Range<usize>; 4] = [1..2, 1..60, 400..560, 600..2000];

#[test]
fn circuit_n_and_mode_switch_without_a_click_at_any_pace() {
    let input = tone(100.0, 0.5, RATE);
    for (format, gaps) in in_both_formats(PACES) {
        let events = storm(1, &STRUCTURE, gaps.clone(), RATE);
        let output = automate(&mut open(format, LINEAR), &input, &events);
        // The tone's own is −81.4 dB.
        assert_below(roughness_db(&output[300..]), -79.0, (format, gaps));
    }
}

/// A sound on which a control acts, if it does next to nothing on the default one. The faults are
/// small, since each is a click by design and would hide a smaller one.
fn where_it_acts(control: Control) -> Option<String> {
    let faults = "Error = 0.2, Error Rate = 30, Error Pattern = Alternate";
    match control {
        Circuit | Error | ErrorRate | ErrorSync | ErrorPattern | Inject | Clear => {
            Some(format!("Circuit = 2, {faults}"))
        }
        N | Mode => Some(format!("Mode = Raw, {faults}")),
        Release => Some("Ceiling = -18".into()),
        Knee => Some("Shape = Hard, Drive = 12".into()),
        Divider => Some("Circuit = 2, N = 7, Word Length = 16".into()),
        _ => None,
    }
}

/// Moves a control between every two of four positions, and returns the most that this changed.
fn move_without_a_click(format: Format, control: Control, sound: &str) -> f64 {
    let positions = [0.0, 0.4, 0.7, 1.0];
    let mut plugin = open(format, sound);
    let mut play_from = |from: f32, frames: usize, events: &[Event]| {
        plugin.audio.set_position(control, from).unwrap();
        plugin.audio.reset().unwrap();
        automate(&mut plugin, &tone(100.0, 0.25, frames), events)
    };
    let held = positions.map(|position| play_from(position, RATE, &[]));
    let mut change_db = f64::NEG_INFINITY;
    for (from, to) in (0..4).flat_map(|from| (0..4).map(move |to| (from, to))) {
        let event = Event::moved(2520, control, positions[to]);
        let output = play_from(positions[from], 7200, &[event]);
        change_db = change_db.max(peak_db(&minus(&output, &held[from][..7200])));
        // Faults may be too far apart to show in so short a take.
        let steady = match sound.contains("Error") {
            true => [&held[from][600..], &held[to][600..]],
            false => [&output[600..2500], &output[5000..]],
        };
        let steady = roughness_db(steady[0]).max(roughness_db(steady[1]));
        // A glide has corners: −60 dBFS in a fade of 10 ms between signals that are 0.5 apart,
        // and 47 dB below the signal in the steepest gain, 36 dB in 20 ms.
        let corner = (peak_db(&output) - 46.0).max(-56.0);
        // A falling ceiling also flattens each crest that meets it, since it has no look-ahead.
        let is_falling = control == Ceiling && to < from;
        let corner = corner + if is_falling { 1.0 } else { 0.0 };
        assert_below(
            roughness_db(&output[2500..5000]),
            (steady + 6.0).max(corner),
            (format, control, sound, positions[from], positions[to]),
        );
    }
    change_db
}

#[test]
fn no_parameter_clicks_between_any_of_its_positions() {
    // A low clock is rough by design. Its sweep has a test of its own.
    let controls = Control::ALL.iter().filter(|&&control| control != Clock);
    for (format, &control) in in_both_formats(controls) {
        let mut change_db = move_without_a_click(format, control, "");
        if let Some(sound) = where_it_acts(control) {
            change_db = move_without_a_click(format, control, &sound);
        }
        assert!(change_db > -80.0, "{control:?} does nothing here");
    }
}

#[test]
fn no_switch_replays_old_audio_or_leaves_an_offset() {
    let input = [noise(1, 1.0, 12_000), silence(24_000)].concat();
    let controls = [Circuit, N, Mode, Clock, Shape, AutoGain, Listen, Bypass, Mix];
    for (format, gaps) in in_both_formats(PACES) {
        let events = storm(2, &controls, gaps.clone(), input.len());
        let output = automate(&mut open(format, "DC Guard = Off"), &input, &events);
        // The slowest clock holds an input for two periods of 10 ms.
        assert_silent(&output[12_000 + 960 + 200..], (format, gaps));
    }
}

#[test]
fn the_last_of_many_quick_changes_is_the_one_that_stays() {
    let input = noise(1, 0.5, 10_000);
    for (format, seed) in in_both_formats(0..8) {
        let mut plugin = open(format, "DC Guard = Off");
        let controls = [Circuit, N, Mode, Shape, Drive, AutoGain, Mix, Output];
        let output = automate(&mut plugin, &input, &storm(seed, &controls, 1..40, 4000));
        plugin.audio.reset().unwrap();
        assert_same(&output[8000..], &play(&mut plugin, &input)[8000..], (format, seed));
    }
}

#[test]
fn fig2s_offset_survives_changes_of_n_mode_and_clock() {
    for (format, gaps) in in_both_formats(PACES) {
        let mut plugin = open(format, &format!("{SPIKES}, Circuit = 2, Error = 25, Inject = On"));
        play(&mut plugin, &silence(1000));
        let output = automate(
            &mut plugin,
            &silence(24_000),
            &storm(3, &[N, Mode, Clock], gaps.clone(), 24_000),
        );
        assert_below(peak_db(&minus(&output, &[0.25; 24_000])), -80.0, (format, gaps));
    }
}
