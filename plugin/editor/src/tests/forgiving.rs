//! Wrong clicks, and changes of mind.

use super::measure::{amplitude, drums, sine};
use super::rig::Rig;
use figure_four_params::Control::*;

#[test]
fn closing_the_tour_brings_back_the_sound_and_both_slots_whatever_was_clicked() {
    for wrong in [
        &[][..],
        &["Shape: Soft"],
        &["Copy to the other slot", "Mode: Raw"],
        &["Slot A", "Slot B", "Listen: Delta"],
    ] {
        let mut rig = Rig::new(&[(Drive, "20"), (Shape, "Fold")]);
        rig.click("Slot B");
        rig.enter(Drive, "3");
        let own = rig.params.sound();
        rig.click("Start");
        wrong.iter().for_each(|button| rig.click(button));
        // A saved project has no undo to go by.
        rig.close();
        rig.params.load(rig.params.save());
        rig.open();
        rig.click("Close the tour");
        assert_eq!(rig.params.sound(), own, "{wrong:?}");
        rig.click("Slot A");
        assert_eq!([rig.text(Shape), rig.text(Drive)], ["Fold", "20 dB"]);
    }
}

#[test]
fn the_tours_tone_ends_with_it_and_the_users_own_does_not() {
    for leave in [&["Close the tour"][..], &["Next preset"], &["Work", "Next preset"], &["Undo"]] {
        for is_own in [false, true] {
            let mut rig = Rig::new(&[]);
            if is_own {
                rig.click("Test tone");
            }
            rig.click("Start");
            leave.iter().for_each(|button| rig.click(button));
            rig.listen(0.8);
            assert_eq!(amplitude(&rig.output[0], 220.0) > 1e-4, is_own, "{leave:?}");
        }
    }
}

#[test]
fn the_held_numbers_start_again_with_a_control_or_another_preset_slot_or_project() {
    let changes: [fn(&mut Rig); 4] = [
        |rig| rig.enter(Drive, "12"),
        |rig| rig.click("Next preset"),
        |rig| rig.click("Slot A"),
        |rig| {
            let editor_memory = Some(r#"{"arrangement":"work"}"#.to_owned());
            rig.params
                .load(figure_four_params::state::State { editor_memory, ..Default::default() });
        },
    ];
    for change in changes {
        let mut rig = Rig::at_work(2, &[]);
        rig.click("Slot B");
        for (control, text) in [(Shape, "Hard"), (Drive, "36"), (AutoGain, "Off"), (Ceiling, "-3")]
        {
            rig.automate(control, text);
        }
        rig.source = vec![sine(100.0, 0.05, 0.0); 2];
        rig.listen(0.8);
        let names = ["Clipped", "Gain reduction", "Output peak", "Output true peak"];
        let before = names.map(|name| rig.number(name));
        change(&mut rig);
        rig.run(0.5);
        for (name, before) in names.into_iter().zip(before) {
            assert!(rig.number(name) < before - 2.5, "{name}: {before}, {}", rig.shown(name));
        }
    }
}

#[test]
fn integrated_loudness_is_gated_outlasts_short_term_and_is_reset_with_the_held_numbers() {
    let mut rig = Rig::at_work(2, &[(Shape, "Off")]);
    let mut play = |db: f32, seconds: f64| {
        rig.source = vec![sine(1000.0, 10f32.powf(db / 20.0), 0.0); 2];
        rig.listen(seconds);
        rig.number("Integrated loudness")
    };
    // In both channels, a sine at 1 kHz has as many LUFS as dBFS.
    assert!((play(-23.0, 6.0) + 23.0).abs() < 0.15);
    assert!((play(-50.0, 4.0) + 23.0).abs() < 0.25);
    let mean = 10.0 * ((10f32.powf(-2.3) + 10f32.powf(-1.7)) / 2.0).log10();
    assert!((play(-17.0, 6.0) - mean).abs() < 0.25);

    for reset in ["Reset the held numbers", "Slot B"] {
        rig.source = drums(0.9);
        rig.listen(1.0);
        rig.source = vec![sine(1000.0, 0.01, 0.0); 2];
        rig.listen(1.0);
        rig.click(reset);
        rig.listen(2.0);
        assert!((rig.number("Integrated loudness") + 40.0).abs() < 0.15, "{reset}");
        assert!((rig.number("Output peak") + 40.0).abs() < 0.15, "{reset}");
    }
}

#[test]
fn the_held_numbers_wait_for_the_audio_that_carries_a_change_however_late_the_host_is() {
    let mut rig = Rig::at_work(2, &[(Shape, "Off")]);
    rig.source = vec![sine(1000.0, 0.5, 0.0); 2];
    rig.listen(0.2);
    rig.node("Output").focus();
    rig.settle();
    rig.window.key_press(egui::Key::Home);
    rig.is_deaf = true;
    rig.run(0.4);
    rig.is_deaf = false;
    rig.run(0.3);
    assert_eq!(["Input peak", "Output peak"].map(|name| rig.number(name)), [-6.0, -30.0]);

    // Automation is part of the song, and a control with no effect changes no sound.
    rig.automate(Output, "-6");
    rig.run(0.2);
    rig.automate(Output, "-24");
    rig.run(0.2);
    rig.enter(Drive, "20");
    rig.run(0.2);
    assert_eq!(rig.number("Output peak"), -12.0);
}
