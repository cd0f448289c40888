use egui::pos2;

use super::measure::{amplitude, db, drums, peak, recording, sine};
use super::rig::Rig;
use figure_four_params::Control::*;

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
        let is_wrong = label.starts_with('!');
        let label = label.trim_start_matches('!');
        let is_named = words.contains(label.trim_start_matches("Circuit: "));
        assert!(is_wrong || is_named || label == "Show me");
        let (place, rect) = (pos2(x.parse().unwrap(), y.parse().unwrap()), rig.node(label).rect());
        assert!(rect.shrink(4.0).contains(place), "{label} is at {rect:?}");
        press(&mut rig, label, 0.4);
    }
    assert!(!rig.says("Close the tour"));
}

#[test]
fn every_step_gives_the_same_result_at_any_level_and_from_any_sound() {
    let wild = [(Circuit, "2"), (Error, "30"), (Mode, "Raw"), (Mix, "0"), (Bypass, "On")];
    for (level, start) in [(0.9, &[][..]), (0.25, &wild), (0.07, &[]), (0.018, &[])] {
        let mut rig = Rig::new(start);
        rig.source = vec![sine(330.0, level, 0.0); 2];
        rig.listen(0.6);
        // The tour plays 4 dB below the track.
        let harmonics =
            |rig: &Rig| [330.0, 660.0].map(|hz| db(amplitude(&rig.output[0], hz) / level) + 4.0);
        let assert_clean = |rig: &Rig| {
            let [first, second] = harmonics(rig);
            assert!(first.abs() < 0.1 && second < -60.0, "{level}: {first}, {second}");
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
        assert_eq!(step(&rig), "Retry");
        let faults = rig.app().measurements.faulted_ticks;
        press(&mut rig, "Show me", 0.4);
        assert_eq!(rig.app().measurements.faulted_ticks, faults + 1);
        assert!(rig.shown("Scope").starts_with("Held: +"));
        assert_eq!([rig.text(Circuit), rig.text(Mode)], ["Fig. 4", "Clean"]);
        assert_clean(&rig);
        assert_eq!(step(&rig), "Slow it");
    }
}

/// The most that any step peaks above the input or above full scale, in decibels.
fn worst_peak_db(source: Vec<Vec<f32>>) -> f32 {
    let mut rig = Rig::new(&[]);
    rig.source = source;
    rig.listen(1.0);
    let buttons =
        ["Start", "Show me", "Show me", "Inject", "Slow", "Inject", "Inject", "Next", "Show me"];
    let peaks = buttons.map(|button| press(&mut rig, button, 0.5));
    assert!(rig.says("Finish"));
    db(peaks.into_iter().fold(0.0, f32::max) / peak(&rig.input).min(1.0))
}

#[test]
#[ignore = "plays the tour twelve times"]
fn no_step_peaks_above_the_input_or_full_scale() {
    for level in [1.6, 1.0, 0.81, 0.25, 0.0625, 0.02] {
        for source in [drums(level), vec![sine(50.0, level, 0.0); 2]] {
            let worst_db = worst_peak_db(source);
            assert!(worst_db < 0.0, "{worst_db} dB at {level}");
        }
    }
}

#[test]
#[ignore = "needs sonic-pi-samples and sox"]
fn no_step_peaks_above_a_recording() {
    for name in ["loop_amen", "loop_garzul", "loop_tabla", "bass_hit_c"] {
        for level in [0.9, 0.1] {
            let worst_db = worst_peak_db(recording(name, level));
            println!("{name} at {level}: {worst_db:+.2} dB");
            assert!(worst_db < 0.0);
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
        ("Undo", "Retry"),
        ("Circuit: Fig. 2", "Break it"),
        ("Inject", "Heal it"),
        ("Clear", "Break it"),
        ("Inject", "Heal it"),
        ("Show me", "Retry"),
        ("Show me", "Slow it"),
        ("Slow", "Hear it"),
        ("Next", "Raise N"),
        ("Undo", "Hear it"),
        ("Undo", "Slow it"),
        ("Shape: Off", "Paused"),
        ("Undo", "Slow it"),
    ] {
        press(&mut rig, button, 0.1);
        assert_eq!(step(&rig), expected, "after {button}");
    }
}

#[test]
fn after_any_wrong_click_at_any_step_it_says_so_and_goes_on_from_there_or_gives_the_sound_back() {
    let buttons = ["Start", "Show me", "Show me", "Show me", "Slow", "Next"];
    let wrong_clicks = [
        ("Shape: Fold", "Shape is now Fold"),
        ("Circuit: Fig. 3", "Circuit is now Fig. 3"),
        ("Bypass", "Bypass is now On"),
        ("Previous preset", "Another sound"),
    ];
    let mut rig = Rig::new(&[(Drive, "20")]);
    let own = rig.params.sound();
    for button in buttons {
        press(&mut rig, button, 0.1);
        let (place, sound) = (step(&rig), rig.params.sound());
        for (wrong, words) in wrong_clicks {
            press(&mut rig, wrong, 0.1);
            assert!(rig.shown("Tour").contains(words), "{}", rig.shown("Tour"));
            press(&mut rig, "Go on", 0.2);
            // No other circuit keeps Fig. 2's offset, so it has to be broken again.
            if place == "Heal it" && step(&rig) == "Break it" {
                assert!(["Circuit: Fig. 3", "Previous preset"].contains(&wrong));
                press(&mut rig, "Show me", 0.1);
            }
            assert_eq!((step(&rig), rig.params.sound()), (place.clone(), sound), "{wrong}");
        }
    }
    rig.click("Next preset");
    rig.click("My sound");
    assert_eq!(rig.params.sound(), own);
    assert!(!rig.says("Close the tour"));
}

#[test]
fn closing_it_keeps_a_preset_that_was_loaded_meanwhile_and_it_starts_anew() {
    let mut rig = Rig::new(&[(Drive, "20")]);
    rig.click("Start");
    rig.click("Previous preset");
    let preset = rig.params.sound();
    rig.click("Close the tour");
    assert_eq!(rig.params.sound(), preset);
    rig.close();
    rig.open();
    assert!(!rig.says("Start"));
    for button in ["Work", "Show the tour", "Start", "Close the tour"] {
        rig.click(button);
    }
    assert_eq!(rig.params.sound(), preset);
}

#[test]
fn without_its_tone_it_waits_and_offers_another() {
    let mut rig = Rig::new(&[]);
    press(&mut rig, "Start", 0.1);
    press(&mut rig, "Test tone", 4.2);
    assert!(rig.shown("Tour").contains("nothing to hear"));
    assert!(press(&mut rig, "Go on", 0.2) > 0.1);
    assert_eq!(step(&rig), "Break it");
}

#[test]
fn it_names_fig_5_while_that_runs() {
    let mut rig = Rig::new(&[]);
    for button in ["Start", "Inject", "Circuit: Fig. 5"] {
        press(&mut rig, button, 0.1);
    }
    assert!(rig.shown("Tour").contains("enters Fig. 5") && rig.tip("Show me").ends_with("Fig. 5."));
    for button in ["Inject", "Slow"] {
        press(&mut rig, button, 0.1);
    }
    assert!(rig.shown("Tour").contains("Fig. 5 ramps"));
}

#[test]
fn a_louder_track_pauses_it_and_going_on_makes_that_track_clean() {
    let mut rig = Rig::new(&[]);
    rig.source = vec![sine(330.0, 0.05, 0.0); 2];
    rig.listen(0.4);
    press(&mut rig, "Start", 0.1);
    rig.source = vec![sine(330.0, 0.5, 0.0); 2];
    rig.listen(0.2);
    assert!(rig.shown("Tour").contains("grown louder"), "{}", rig.shown("Tour"));
    press(&mut rig, "Go on", 0.4);
    assert_eq!(step(&rig), "Break it");
    assert!(db(amplitude(&rig.output[0], 990.0)) < -80.0);
}

#[test]
fn a_pause_of_the_audio_brings_no_test_tone_and_keeps_the_step() {
    let mut rig = Rig::new(&[]);
    rig.level = 0.2;
    rig.listen(0.4);
    press(&mut rig, "Start", 0.1);
    press(&mut rig, "Inject", 0.1);
    rig.window.run_steps(30);
    let words = rig.shown("Tour");
    rig.node("Go on").click();
    rig.window.run_steps(2);
    rig.run(0.2);
    assert!(!rig.params.monitor().tone && words.contains("start playback"), "{words}");
    assert_eq!(step(&rig), "Heal it");
}

#[test]
fn in_the_last_step_n_takes_the_ringing_of_the_steps_away() {
    let mut rig = Rig::new(&[]);
    for button in ["Start", "Show me", "Show me", "Show me", "Slow", "Next"] {
        press(&mut rig, button, 0.2);
    }
    // The test tone's first image lies 220 Hz below the clock. A hold leaves 220/2780 of the tone
    // there, and a straight line leaves the square of that.
    let image_db =
        |rig: &Rig| db(amplitude(&rig.output[0], 2780.0) / amplitude(&rig.output[0], 220.0));
    let (hold_db, steps_db) = (db(220.0 / 2780.0), image_db(&rig));
    press(&mut rig, "Show me", 0.2);
    let lines_db = image_db(&rig);
    println!("The image falls from {steps_db:.1} to {lines_db:.1} dB.");
    assert!((steps_db - hold_db).abs() < 0.5 && (lines_db - 2.0 * hold_db).abs() < 0.5);
    assert!(rig.says("Finish"));

    rig.node("N").hover();
    rig.run(1.5);
    assert!(rig.says("the tour's last step"));
}
