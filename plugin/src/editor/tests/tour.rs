use egui::pos2;

use super::measure::{amplitude, db, drums, peak, recording, sine};
use super::rig::Rig;
use crate::Control::*;

fn step(rig: &Rig) -> String {
    rig.shown("Tour").split('.').next().unwrap().to_owned()
}

/// Presses a button, and returns the output's peak in the time that follows.
fn press(rig: &mut Rig, button: &str, seconds: f64) -> f32 {
    rig.output.iter_mut().for_each(Vec::clear);
    rig.click(button);
    rig.run(0.1);
    rig.listen(seconds);
    peak(&rig.output)
}

/// The test on a real display cannot read the screen, and follows this script instead.
#[test]
fn the_script_has_the_tours_own_words_and_the_places_of_the_controls_that_they_name() {
    let mut rig = Rig::new(&[]);
    let script = include_str!("../../../../tests/tests/tour/script.txt");
    for line in script.lines().filter(|line| !line.starts_with('#')) {
        let [x, y, label, words] = line.split(" | ").collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        assert_eq!(rig.shown("Tour"), words);
        assert!(words.contains(label.trim_start_matches("Circuit: ")));
        let (place, rect) = (
            pos2(x.parse().unwrap(), y.parse().unwrap()),
            rig.node(label).rect(),
        );
        assert!(rect.shrink(4.0).contains(place), "{label} is at {rect:?}");
        press(&mut rig, label, 0.1);
    }
    assert!(!rig.says("Close the tour"));
}

#[test]
fn every_step_gives_the_same_result_at_any_level_and_from_any_sound() {
    let wild = [
        (Circuit, "2"),
        (Error, "30"),
        (Mode, "Raw"),
        (Mix, "0"),
        (Bypass, "On"),
    ];
    for (level, start) in [(0.9, &[][..]), (0.25, &wild), (0.07, &[]), (0.016, &[])] {
        let mut rig = Rig::new(start);
        rig.source = vec![sine(330.0, level, 0.0); 2];
        rig.listen(0.6);
        let harmonics =
            |rig: &Rig| [330.0, 660.0].map(|hz| db(amplitude(&rig.output[0], hz) / level));
        let assert_clean = |rig: &Rig| {
            let [first, second] = harmonics(rig);
            assert!(
                first.abs() < 0.1 && second < -60.0,
                "{level}: {first}, {second}"
            );
        };
        press(&mut rig, "Start", 0.4);
        assert_clean(&rig);
        press(&mut rig, "Show me", 0.4);
        // A half-wave rectifier leaves 1/2 of a sine, and a second harmonic of 2/3π.
        let [first, second] = harmonics(&rig);
        assert!(
            (first + 6.02).abs() < 0.1 && (second + 13.46).abs() < 0.1,
            "{level}: {first}, {second}"
        );
        assert!(!rig.says("Warning"));
        press(&mut rig, "Show me", 0.4);
        assert_clean(&rig);
        assert_eq!(step(&rig), "Slow it");
    }
}

/// The most that any step peaks above the input, in decibels.
fn worst_peak_db(source: Vec<Vec<f32>>) -> f32 {
    let mut rig = Rig::new(&[]);
    rig.source = source;
    rig.listen(1.0);
    let peaks = ["Start", "Show me", "Show me", "Slow", "Inject"]
        .map(|button| press(&mut rig, button, 0.5));
    assert_eq!(step(&rig), "Hear it");
    db(peaks.into_iter().fold(0.0, f32::max) / peak(&rig.input))
}

#[test]
fn no_step_peaks_3_db_above_the_input() {
    for level in [1.0, 0.25, 0.0625, 0.02] {
        for source in [drums(level), vec![sine(50.0, level, 0.0); 2]] {
            let worst_db = worst_peak_db(source);
            assert!(worst_db < 3.0, "{worst_db} dB at {level}");
        }
    }
}

#[test]
#[ignore = "needs sonic-pi-samples and sox"]
fn no_step_peaks_3_db_above_a_recording() {
    for name in ["loop_amen", "loop_garzul", "loop_tabla", "bass_hit_c"] {
        for level in [0.9, 0.1] {
            let worst_db = worst_peak_db(recording(name, level));
            println!("{name} at {level}: {worst_db:+.2} dB");
            assert!(worst_db < 3.0);
        }
    }
}

#[test]
fn choosing_fig_4_shows_the_healing_ramp() {
    for lets_go_of_the_fault in [false, true] {
        let mut rig = Rig::new(&[]);
        press(&mut rig, "Start", 0.2);
        press(&mut rig, "Inject", 0.2);
        if lets_go_of_the_fault {
            rig.click("Live scope");
        }
        press(&mut rig, "Circuit: Fig. 4", 0.4);
        assert_eq!(rig.shown("Scope"), "Replay: +28.2 % fault");
        let (capture, outputs, _) = rig.app().measurements.traces.shown().unwrap();
        // The fault stands to the end of its period, and falls by an eighth on each clock of the next.
        let healing = capture.periods[3];
        for clock in 0..=8 {
            let share = clock as f64 / 8.0;
            let ideal = healing.last_input + share * (healing.input - healing.last_input);
            assert!((outputs[24 + clock] - ideal - 0.2818 * (1.0 - share)).abs() < 1e-4);
        }
    }
}

#[test]
fn undo_and_clear_take_the_tour_back_with_the_sound() {
    let mut rig = Rig::new(&[]);
    for (button, expected) in [
        ("Start", "Break it"),
        ("Undo", "Set up"),
        ("Redo", "Break it"),
        ("Circuit: Fig. 4", "Break it"),
        ("Show me", "Heal it"),
        ("Undo", "Slow it"),
        ("Circuit: Fig. 2", "Break it"),
        ("Inject", "Heal it"),
        ("Clear", "Break it"),
        ("Inject", "Heal it"),
        ("Show me", "Slow it"),
        ("Slow", "Hear it"),
        ("Undo", "Slow it"),
        ("Shape: Off", "Set up"),
    ] {
        press(&mut rig, button, 0.1);
        assert_eq!(step(&rig), expected, "after {button}");
    }
}

#[test]
fn closing_the_tour_stops_its_tone_and_brings_back_the_sound_unless_it_was_changed() {
    let mut rig = Rig::new(&[(Drive, "20"), (Shape, "Fold")]);
    let before = rig.params.sound();
    press(&mut rig, "Start", 0.1);
    press(&mut rig, "Close the tour", 0.6);
    assert_eq!(rig.params.sound(), before);
    assert!(amplitude(&rig.output[0], 220.0) < 1e-6);
    rig.close();
    rig.open();
    assert!(!rig.says("Start"));

    for button in [
        "Work",
        "Show the tour",
        "Start",
        "Shape: Soft",
        "Close the tour",
    ] {
        rig.click(button);
    }
    assert_eq!([rig.text(Shape), rig.text(Drive)], ["Soft", "11 dB"]);
}
