use egui::{Event, Key, Modifiers, Role, vec2};
use egui_kittest::kittest::{NodeT, Queryable};

use super::rig::{Rig, Told};
use figure_four_params::Control::{self, *};
use figure_four_params::Scale;

const KNOBS: [Control; 14] = [
    N, Error, Clock, WordLength, ErrorRate, ErrorSync, Drive, Mix, Output, Ceiling, Knee, Bias,
    Emphasis, Release,
];
const SEGMENTED: [Control; 6] = [Circuit, Mode, ErrorPattern, Shape, Listen, Phase];
const TOGGLES: [Control; 6] = [AutoGain, DcGuard, Bypass, TruePeak, Divider, UnityGain];
const PADS: [Control; 2] = [Inject, Clear];

/// Fig. 2, where each press of Inject adds 10 %.
const COUNTING: &[(Control, &str)] =
    &[(Circuit, "2"), (Error, "10"), (ErrorRate, "Manual"), (ErrorPattern, "Positive")];

#[track_caller]
fn assert_one_gesture(told: &[Told], control: Control) {
    let [Told::Begin(first), moves @ .., Told::End(last)] = told else { panic!("{told:?}") };
    assert_eq!([*first, *last], [control; 2]);
    assert!(
        !moves.is_empty()
            && moves.iter().all(|told| matches!(told, Told::Set(moved, _) if *moved == control)),
        "{told:?}"
    );
}

#[test]
fn these_tests_cover_every_parameter() {
    let mut covered = [&KNOBS[..], &SEGMENTED, &TOGGLES, &PADS].concat();
    covered.sort();
    assert_eq!(covered, Control::ALL);
}

#[test]
fn every_knob_drags_in_one_gesture_and_a_double_click_resets_it() {
    let mut rig = Rig::new(&[]);
    for control in KNOBS {
        rig.reveal(control);
        let (text, from) = (rig.text(control), rig.params.position(control));
        let up = if from > 0.5 { -1.0 } else { 1.0 };
        rig.drag(control.name(), vec2(0.0, -60.0 * up));
        assert!((rig.params.position(control) - from) * up > 0.1, "{control:?}");
        assert_one_gesture(&rig.told(), control);

        rig.node(control.name()).click();
        rig.click(control.name());
        assert_eq!(rig.text(control), text);
        rig.run(0.6);
        rig.told();
    }
}

#[test]
fn shift_makes_a_drag_and_the_wheel_ten_times_finer() {
    let mut rig = Rig::new(&[(Mix, "0")]);
    rig.drag("Mix", vec2(0.0, -110.0));
    rig.scroll("Drive", 1.0);
    assert_eq!([rig.text(Mix), rig.text(Drive)], ["50 %", "6.5 dB"]);
    rig.window.event(Event::ModifiersChanged(Modifiers::SHIFT));
    rig.drag("Mix", vec2(0.0, -110.0));
    rig.scroll("Drive", 1.0);
    assert_eq!([rig.text(Mix), rig.text(Drive)], ["55 %", "6.55 dB"]);
}

#[test]
fn notches_of_the_wheel_add_up_in_one_gesture() {
    let mut rig = Rig::new(&[]);
    for notches in [1.0, 2.0, 0.5, 0.5] {
        rig.scroll("N", notches);
    }
    rig.run(0.5);
    assert_eq!(rig.text(N), "64");
    assert_one_gesture(&rig.told(), N);
    rig.scroll("Shape: Soft", -1.0);
    assert_eq!(rig.text(Shape), "Hard");
}

#[test]
fn every_number_can_be_typed() {
    let mut rig = Rig::new(&[]);
    for (control, typed, text) in [
        (N, "17", "17"),
        (Error, "12.5", "12.5 %"),
        (Clock, "8k", "8000 Hz"),
        (WordLength, "12", "12 bits"),
        (ErrorRate, "manual", "Manual"),
        (Drive, "9.5", "9.5 dB"),
        (Ceiling, "-0.3", "-0.3 dB"),
        (Ceiling, "off", "Off"),
        (Knee, "35", "35 %"),
        (Bias, "-20", "-20 %"),
        (Emphasis, "3 dB", "3 dB"),
        (Mix, "40 %", "40 %"),
        (Output, "-3", "-3 dB"),
    ] {
        rig.reveal(control);
        rig.enter(control, typed);
        assert_eq!(rig.text(control), text);
        assert_one_gesture(&rig.told(), control);
    }
}

#[test]
fn a_wrong_or_abandoned_text_changes_nothing() {
    let mut rig = Rig::new(&[]);
    rig.enter(Drive, "loud");
    assert!(rig.says("Drive: expected 0 to 36 dB, found \"loud\""));
    rig.click("Dismiss");
    assert!(!rig.says("expected"));
    rig.click("Drive value");
    rig.write("20");
    rig.press(Key::Escape);
    assert_eq!(rig.told(), []);
}

#[test]
fn a_number_out_of_range_goes_to_the_nearest_end_and_says_so() {
    let mut rig = Rig::new(&[]);
    rig.enter(Drive, "99");
    assert_eq!(rig.text(Drive), "36 dB");
    assert!(rig.says("Drive: expected 0 to 36 dB, found \"99\". It is set to 36 dB."));
}

#[test]
fn a_note_value_is_picked_from_a_menu() {
    let mut rig = Rig::new(&[]);
    rig.click("Error Sync value");
    rig.click("1/8 triplet");
    assert_eq!(rig.text(ErrorSync), "1/8 triplet");
    assert!(!rig.says("1/4 dotted"));
}

#[test]
fn every_choice_of_every_switch_is_one_click() {
    let mut rig = Rig::new(&[]);
    for control in SEGMENTED {
        rig.reveal(control);
        let Scale::Choice(labels) = control.scale() else { panic!("{control:?}") };
        for label in labels
            .iter()
            .cycle()
            .skip(rig.params.sound().value(control) as usize + 1)
            .take(labels.len())
        {
            rig.click(&format!("{}: {label}", control.name()));
            assert_eq!(rig.text(control), *label);
            assert_one_gesture(&rig.told(), control);
        }
    }
    for control in TOGGLES.into_iter().flat_map(|control| [control; 2]) {
        rig.reveal(control);
        let before = rig.text(control);
        rig.click(control.name());
        assert_ne!(rig.text(control), before);
        assert_one_gesture(&rig.told(), control);
    }
}

#[test]
fn each_quick_press_of_inject_is_one_fault_and_clear_removes_them() {
    let mut rig = Rig::new(COUNTING);
    rig.run(0.1);
    (0..3).for_each(|_| rig.node("Inject").click());
    rig.run(0.6);
    assert_eq!([rig.shown("Offset"), rig.text(Inject)], ["+30.0 %", "Off"]);
    assert_one_gesture(&rig.told(), Inject);
    rig.click("Clear");
    rig.run(0.2);
    assert_eq!([rig.shown("Offset"), rig.text(Clear)], ["0 %", "Off"]);
    assert_one_gesture(&rig.told(), Clear);
}

#[test]
fn inject_works_when_the_host_left_it_on_or_plays_long_blocks() {
    let mut rig = Rig::new(COUNTING);
    rig.run(0.1);
    rig.automate(Inject, "On");
    rig.run(0.1);
    rig.node("Inject").click();
    for _ in 0..4 {
        rig.window.run_steps(12);
        rig.play();
    }
    rig.settle();
    assert_eq!([rig.shown("Offset"), rig.text(Inject)], ["+20.0 %", "Off"]);
}

#[test]
fn tab_reaches_every_control_and_keys_work_them() {
    let mut rig = Rig::new(COUNTING);
    let mut reached = Vec::new();
    for press in 0..140 {
        if press == 70 {
            rig.click("Work");
        }
        rig.window.key_press(Key::Tab);
        rig.window.step();
        reached.extend(
            rig.window
                .query_by(|node| node.is_focused())
                .and_then(|node| node.accesskit_node().label()),
        );
    }
    for control in Control::ALL {
        assert!(
            reached.iter().any(|label| label.split(':').next() == Some(control.name())),
            "{control:?} in {reached:?}"
        );
    }

    rig.click("Patent");
    for (label, key, control, text) in [
        ("N", Key::ArrowUp, N, "8"),
        ("N", Key::ArrowRight, N, "16"),
        ("N", Key::End, N, "64"),
        ("N", Key::Delete, N, "4"),
        ("Shape: Fold", Key::Enter, Shape, "Fold"),
        ("Shape: Fold", Key::ArrowUp, Shape, "Hard"),
        ("DC Guard", Key::Enter, DcGuard, "Off"),
        ("Inject", Key::Enter, Inject, "On"),
        ("Mix", Key::Enter, Mix, "100 %"),
    ] {
        rig.node(label).focus();
        rig.settle();
        rig.window.key_press(key);
        rig.run(0.02);
        assert_eq!(rig.text(control), text, "{key:?} on {label}");
    }
    rig.write("25");
    rig.press(Key::Enter);
    assert_eq!(rig.text(Mix), "25 %");
}

#[test]
fn automation_moves_the_controls_and_is_not_echoed() {
    let mut rig = Rig::new(&[]);
    rig.automate(Drive, "18");
    rig.automate(Mode, "Ultra");
    rig.settle();
    assert_eq!(rig.shown("Drive"), "18 dB");
    assert_eq!(rig.node("Mode: Ultra").accesskit_node().toggled(), Some(true.into()));
    assert_eq!(rig.told(), []);
}

#[test]
fn a_control_with_no_effect_says_why() {
    let mut rig = Rig::new(&[]);
    for (label, cause, idle, working) in [
        ("Clock", Mode, "Clean", "Raw"),
        ("Inject", Error, "0", "5"),
        ("Error Rate", ErrorSync, "1/4", "Off"),
        ("Drive", Shape, "Off", "Hard"),
        ("N", Mix, "0", "50"),
        ("Mix", Bypass, "On", "Off"),
    ] {
        for (text, is_idle) in [(idle, true), (working, false)] {
            rig.automate(cause, text);
            rig.settle();
            let description = rig.tip(label);
            assert_eq!(
                description.starts_with("No effect") && description.contains(cause.name()),
                is_idle,
                "{label}: {description}"
            );
        }
    }
}

#[test]
fn a_control_that_claims_to_have_no_effect_changes_no_sample() {
    let render = |settings: &[(Control, &str)], moved: Option<Control>| {
        let mut rig = Rig::closed(settings);
        if let Some(control) = moved {
            let far_end = f32::from(rig.params.position(control) < 0.5);
            rig.automate(control, &control.scale().format(control.scale().value(far_end)));
        }
        rig.level = 0.5;
        (0..3).for_each(|_| drop(rig.play()));
        rig.output.concat()
    };
    let sounds: [&[(Control, &str)]; 10] = [
        &[],
        &[(UnityGain, "On")],
        &[(Shape, "Off"), (Ceiling, "-12")],
        &[(Circuit, "3"), (WordLength, "8")],
        &[(Mix, "0"), (Ceiling, "-12"), (Listen, "Delta")],
        &[(Mix, "0"), (Mode, "Raw"), (Clock, "1000"), (Listen, "Error")],
        &[(Mix, "0"), (Phase, "Minimum")],
        &[(Mix, "0"), (Phase, "Minimum"), (Mode, "Raw"), (Clock, "1000")],
        &[(N, "1"), (WordLength, "8")],
        &[(Bypass, "On"), (Ceiling, "-12"), (Mode, "Raw")],
    ];
    for settings in sounds {
        let (mut rig, unmoved) = (Rig::new(settings), render(settings, None));
        for &control in Control::ALL.iter().filter(|control| control.is_sound()) {
            rig.reveal(control);
            let label = match SEGMENTED.contains(&control) {
                true => format!("{}: {}", control.name(), rig.text(control)),
                false => control.name().to_owned(),
            };
            let tip = rig.tip(&label);
            if tip.starts_with("No effect") && !tip.contains("but latency") {
                let moved = render(settings, Some(control));
                let same = moved.iter().zip(&unmoved).all(|(a, b)| (a - b).abs() < 1e-4);
                assert!(same, "{control:?} in {settings:?}: {tip}");
            }
        }
    }
}

#[test]
fn resting_on_a_control_shows_its_help() {
    let mut rig = Rig::new(&[]);
    rig.window.get_by_role_and_label(Role::Slider, "Word Length").hover();
    rig.run(1.0);
    assert!(rig.says(WordLength.help()));
}

#[test]
fn closing_the_window_in_a_drag_ends_the_gesture() {
    let mut rig = Rig::new(&[]);
    rig.grab("Drive", vec2(0.0, -40.0));
    rig.close();
    assert_one_gesture(&rig.told(), Drive);
}

#[test]
fn a_change_stands_while_the_host_sleeps_but_not_once_it_is_overruled() {
    let mut rig = Rig::new(&[]);
    rig.node("N").increment_accesskit();
    rig.window.run_steps(100);
    assert_eq!([rig.shown("N"), rig.text(N)], ["8", "4"]);
    assert!(!rig.window.state().moving);
    rig.play();
    rig.automate(N, "4");
    rig.run(0.6);
    assert_eq!(rig.shown("N"), "4");
}

#[test]
fn presses_between_two_blocks_act_in_their_order() {
    for (presses, offset) in [
        (&[Inject, Clear][..], "0 %"),
        (&[Clear, Inject], "+10.0 %"),
        (&[Inject, Clear, Inject], "+10.0 %"),
        (&[Clear, Inject, Clear], "0 %"),
    ] {
        let mut rig = Rig::new(COUNTING);
        for presses in [&[Inject], presses] {
            for &control in presses {
                ["On", "Off"].into_iter().for_each(|text| rig.automate(control, text));
            }
            rig.run(0.1);
        }
        assert_eq!(rig.shown("Offset"), offset, "{presses:?}");
    }
}
