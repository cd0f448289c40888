use egui::{Event, Key, Modifiers, vec2};
use egui_kittest::kittest::Queryable;

use super::rig::{Rig, Told};
use figure_four_params::Control::*;
use figure_four_params::preset::factory_groups;

#[test]
fn n_steps_in_powers_of_two_and_shift_reaches_the_numbers_between() {
    let mut rig = Rig::new(&[]);
    for (from, notches, to) in
        [("4", 2.0, "16"), ("5", 1.0, "8"), ("5", -1.0, "4"), ("1", -1.0, "1"), ("48", 3.0, "64")]
    {
        rig.automate(N, from);
        rig.scroll("N", notches);
        assert_eq!(rig.text(N), to);
    }
    rig.automate(N, "1");
    rig.told();
    let from = rig.grab("N", vec2(0.0, 0.0));
    for step in 1..=22 {
        rig.window.hover_at(from - vec2(0.0, 10.0 * step as f32));
    }
    rig.button(from - vec2(0.0, 220.0), false);
    rig.settle();
    let passed = rig.told().into_iter().filter_map(|told| match told {
        Told::Set(N, position) => Some(N.scale().value(position)),
        _ => None,
    });
    assert_eq!(passed.collect::<Vec<_>>(), [2.0, 4.0, 8.0, 16.0, 32.0, 64.0]);

    rig.window.event(Event::ModifiersChanged(Modifiers::SHIFT));
    rig.scroll("N", -1.0);
    rig.window.event(Event::ModifiersChanged(Modifiers::NONE));
    rig.run(0.6);
    rig.click("N");
    assert_eq!(rig.text(N), "63");
}

#[test]
fn n_shows_the_total_factor() {
    let mut rig = Rig::new(&[(Clock, "8000")]);
    assert_eq!(rig.shown("N value"), "16×");
    for (mode, total) in [("Ultra", "32×"), ("Raw", "0.67×")] {
        rig.click(&format!("Mode: {mode}"));
        assert_eq!(rig.shown("N value"), total);
    }
}

#[test]
fn the_wheel_takes_ceiling_from_off_through_round_numbers_and_back() {
    let mut rig = Rig::at_work(2, &[]);
    for (notches, text) in [(-1.0, "0 dB"), (-2.0, "-1 dB"), (2.0, "0 dB"), (1.0, "Off")] {
        rig.scroll("Ceiling", notches);
        assert_eq!(rig.text(Ceiling), text);
    }
}

#[test]
fn ctrl_z_undoes_a_drag_that_took_no_focus() {
    let mut rig = Rig::new(&[]);
    rig.drag("Drive", vec2(0.0, -55.0));
    assert_eq!(rig.window.ctx.memory(|memory| memory.focused()), None);
    for (modifiers, text) in
        [(Modifiers::COMMAND, "6 dB"), (Modifiers::COMMAND | Modifiers::SHIFT, "15 dB")]
    {
        rig.window.key_press_modifiers(modifiers, Key::Z);
        rig.settle();
        assert_eq!(rig.text(Drive), text);
    }
}

#[test]
fn the_space_bar_works_no_control() {
    let mut rig = Rig::new(&[]);
    for label in ["Shape: Fold", "Bypass", "Inject", "Next preset"] {
        rig.node(label).focus();
        rig.settle();
        rig.press(Key::Space);
    }
    assert_eq!(rig.told(), []);
}

#[test]
fn a_right_click_offers_reset_and_typing() {
    let mut rig = Rig::new(&[(Drive, "20"), (Shape, "Fold"), (AutoGain, "Off"), (Mix, "10")]);
    for (label, control, default) in [
        ("Drive", Drive, "6 dB"),
        ("Mix value", Mix, "100 %"),
        ("Shape: Off", Shape, "Soft"),
        ("Auto Gain", AutoGain, "On"),
    ] {
        rig.node(label).click_secondary();
        rig.settle();
        assert_eq!(rig.told(), []);
        rig.click(&format!("Reset to {default}"));
        assert_eq!(rig.text(control), default);
        rig.told();
    }
    rig.node("Output").click_secondary();
    rig.settle();
    rig.click("Type a value…");
    rig.write("-4.5");
    rig.press(Key::Enter);
    assert_eq!(rig.text(Output), "-4.5 dB");
}

#[test]
fn the_preset_list_has_a_column_for_each_group_and_follows_the_arrow_keys() {
    let mut rig = Rig::new(&[]);
    rig.click("Presets");
    rig.settle();
    for group in factory_groups() {
        let title = rig.window.get_by_label(&group.name().to_uppercase()).rect();
        for preset in group.presets() {
            let row = rig.node(&preset.name).rect();
            assert!((row.left() - title.left()).abs() < 1.0 && row.top() > title.bottom());
        }
    }
    let preset = |group: usize, row: usize| &factory_groups()[group].presets()[row];
    rig.click(&preset(0, 1).name);
    for (key, expected) in [
        (Key::ArrowDown, preset(0, 2)),
        (Key::ArrowRight, preset(1, 2)),
        (Key::ArrowUp, preset(1, 1)),
        (Key::ArrowLeft, preset(0, 1)),
    ] {
        rig.press(key);
        assert_eq!(rig.params.sound(), expected.sound, "{key:?}");
    }
    rig.press(Key::Enter);
    assert!(!rig.says("YOURS"));
}
