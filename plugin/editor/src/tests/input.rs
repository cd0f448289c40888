//! The wheel as browsers report it, values that are typed but not entered, and presses with no audio.

use egui::{Event, Key, Modifiers, MouseWheelSource, MouseWheelUnit, TouchPhase, vec2};

use super::rig::Rig;
use figure_four_params::Control::*;

fn turn(rig: &mut Rig, label: &str, points: f32) {
    rig.node(label).hover();
    rig.window.event(Event::MouseWheel {
        unit: MouseWheelUnit::Point,
        delta: vec2(0.0, points),
        phase: TouchPhase::Move,
        source: MouseWheelSource::Unknown,
        modifiers: Modifiers::NONE,
    });
    rig.settle();
}

#[test]
fn a_notch_in_points_is_one_step_and_a_notch_back_undoes_it() {
    let mut rig = Rig::new(&[(N, "8"), (Shape, "Hard")]);
    for (label, control, up) in
        [("N", N, "16"), ("Drive", Drive, "6.5 dB"), ("Shape: Hard", Shape, "Soft")]
    {
        let start = rig.text(control);
        // A trackpad has left part of a notch over.
        turn(&mut rig, label, 20.0);
        for points in [53.0, 100.0, 120.0, 150.0] {
            turn(&mut rig, label, points);
            assert_eq!(rig.text(control), up, "{points}");
            turn(&mut rig, label, -points);
            assert_eq!(rig.text(control), start, "{points}");
        }
    }
}

#[test]
fn notches_that_come_together_and_a_trackpads_travel_add_up() {
    let mut rig = Rig::new(&[]);
    turn(&mut rig, "Drive", 240.0);
    assert_eq!(rig.text(Drive), "7 dB");
    (0..4).for_each(|_| turn(&mut rig, "Drive", -7.5));
    assert_eq!(rig.text(Drive), "6.5 dB");
}

fn typing_a_ceiling() -> Rig {
    let mut rig = Rig::at_work(2, &[]);
    // B is to have a sound of its own.
    rig.click("Copy to the other slot");
    rig.click("Ceiling value");
    rig.write("-7");
    rig
}

#[test]
fn a_typed_value_goes_to_its_own_sound_whatever_is_clicked_next() {
    for (away, back) in [("Slot B", "Slot A"), ("Next preset", "Undo")] {
        for by_reader in [false, true] {
            let mut rig = typing_a_ceiling();
            match by_reader {
                true => rig.node(away).click_accesskit(),
                false => rig.node(away).click(),
            }
            rig.run(0.2);
            assert_ne!(rig.text(Ceiling), "-7 dB", "{away}");
            rig.click(back);
            assert_eq!(rig.text(Ceiling), "-7 dB", "{away}");
        }
    }
    for buttons in [&["Patent"][..], &["Copy to the other slot", "Slot B"]] {
        let mut rig = typing_a_ceiling();
        buttons.iter().for_each(|button| rig.click(button));
        assert_eq!(rig.text(Ceiling), "-7 dB", "{buttons:?}");
    }
}

#[test]
fn a_typed_value_does_not_reach_a_project_that_the_host_loads() {
    let mut rig = typing_a_ceiling();
    let editor_memory = Some(r#"{"arrangement":"work"}"#.to_owned());
    rig.params.load(figure_four_params::state::State { editor_memory, ..Default::default() });
    rig.settle();
    rig.press(Key::Enter);
    assert_eq!(rig.text(Ceiling), "Off");
}

#[test]
fn a_press_with_no_audio_is_explained_and_does_not_fire_later() {
    for pad in ["Inject", "Clear"] {
        let faults = [(Error, "10"), (ErrorRate, "Manual"), (ErrorPattern, "Positive")];
        let mut rig = Rig::new(&[&faults[..], &[(Circuit, "2")]].concat());
        rig.click("Inject");
        rig.run(0.2);
        rig.window.run_steps(30);
        rig.told();
        for _ in 0..3 {
            rig.node(pad).click();
            rig.window.run_steps(2);
        }
        assert_eq!(rig.told(), []);
        assert!(rig.shown("Warning").contains("Start playback"));
        rig.run(0.5);
        assert_eq!(rig.shown("Offset"), "+10.0 %");
        assert!(!rig.says("Inject and Clear do nothing"));
    }
}
