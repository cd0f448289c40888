use std::fs;

use egui::{Key, Modifiers, vec2};

use super::rig::{Rig, Told};
use figure_four_params::Control::*;
use figure_four_params::Sound;
use figure_four_params::preset::{Overwrite, Preset, factory_groups};

fn store(rig: &Rig, name: &str, drive: &str) {
    let mut preset =
        Preset { name: name.to_owned(), about: "Kept".to_owned(), sound: Sound::default() };
    preset.sound.set_text(Drive, drive).unwrap();
    rig.library().save(&preset, Overwrite::No).unwrap();
}

#[test]
fn next_and_previous_go_round_every_preset_by_gestures() {
    let mut rig = Rig::new(&[]);
    store(&rig, "Mine", "30");
    rig.click("Presets");
    rig.click("Mine");
    rig.click("Close");
    for preset in factory_groups().iter().flat_map(|group| group.presets()) {
        rig.click("Next preset");
        assert_eq!((rig.shown("Presets"), rig.params.sound()), (preset.name.clone(), preset.sound));
    }
    let mut told = rig.told();
    // A preset's gestures overlap, and a stable sort pulls them apart.
    told.sort_by_key(|(Told::Begin(own) | Told::Set(own, _) | Told::End(own))| *own as usize);
    for gesture in told.chunks(3) {
        assert!(
            matches!(gesture, [Told::Begin(a), Told::Set(b, _), Told::End(c)] if a == b && b == c && a.is_sound())
        );
    }
    for (button, name) in [
        ("Next preset", "Mine"),
        ("Next preset", &factory_groups()[0].presets()[0].name),
        ("Previous preset", "Mine"),
    ] {
        rig.click(button);
        assert_eq!(rig.shown("Presets"), name);
    }
    assert_eq!(rig.text(Drive), "30 dB");
}

#[test]
fn the_list_loads_a_preset_and_leaves_bypass_alone() {
    let mut rig = Rig::new(&[(Bypass, "On")]);
    store(&rig, "Mine", "30");
    rig.click("Presets");
    rig.click("Mine");
    assert_eq!(rig.text(Drive), "30 dB");
    rig.click("Telephone");
    rig.click("Close");
    assert_eq!(
        [rig.text(Clock), rig.text(Bypass), rig.shown("Presets")],
        ["8000 Hz", "On", "Telephone"]
    );
    assert!(rig.shown("About the preset").len() > 20);
    rig.scroll("N", 1.0);
    assert_eq!(rig.shown("Presets"), "Telephone *");
}

#[test]
fn saving_needs_no_keyboard_and_asks_before_it_replaces() {
    let mut rig = Rig::new(&[(Drive, "12")]);
    let saved = |rig: &Rig, name: &str| rig.library().load(name).unwrap().sound.text(Drive);
    rig.click("Save preset");
    rig.click("Save");
    assert_eq!([saved(&rig, "My Sound 1"), rig.shown("Presets")], ["12 dB", "My Sound 1"]);

    rig.automate(Drive, "18");
    ["Save preset", "Save", "Cancel"].into_iter().for_each(|button| rig.click(button));
    assert_eq!(saved(&rig, "My Sound 1"), "12 dB");
    rig.click("Save");
    assert_eq!([saved(&rig, "My Sound 1"), saved(&rig, "My Sound 2")], ["12 dB", "18 dB"]);

    rig.automate(Drive, "24");
    ["Save preset", "Save", "Replace"].into_iter().for_each(|button| rig.click(button));
    assert_eq!(saved(&rig, "My Sound 2"), "24 dB");
}

#[test]
fn a_typed_name_replaces_the_offered_one_and_an_empty_one_is_refused() {
    let mut rig = Rig::new(&[]);
    rig.click("Save preset");
    rig.write("  ");
    rig.press(Key::Enter);
    assert!(rig.says("needs a name"));
    rig.write("Größe / 2");
    rig.press(Key::Enter);
    assert_eq!(rig.library().names().unwrap(), ["Größe / 2"]);
    assert!(!rig.says("needs a name"));
}

#[test]
fn deleting_asks_first() {
    let mut rig = Rig::new(&[]);
    store(&rig, "Mine", "30");
    ["Presets", "Delete Mine", "Cancel"].into_iter().for_each(|button| rig.click(button));
    assert_eq!(rig.library().names().unwrap(), ["Mine"]);
    ["Delete Mine", "Delete"].into_iter().for_each(|button| rig.click(button));
    assert!(rig.library().names().unwrap().is_empty() && !rig.says("Mine"));
    assert_eq!(rig.told(), []);
}

#[test]
fn a_damaged_preset_shows_its_line_changes_nothing_and_can_be_stepped_over() {
    let mut rig = Rig::new(&[]);
    store(&rig, "Good", "30");
    fs::write(rig.library().dir().join("Torn.preset"), "n = 9\ndrive = plenty\n").unwrap();
    ["Presets", "Torn", "Close"].into_iter().for_each(|button| rig.click(button));
    rig.click("Next preset");
    rig.told();
    rig.click("Previous preset");
    assert!(rig.says("Torn.preset: line 2"));
    assert_eq!(rig.told(), []);
    rig.click("Previous preset");
    assert_eq!([rig.shown("Presets"), rig.text(Drive)], ["Good", "30 dB"]);
    assert!(!rig.says("Torn.preset"));
}

#[test]
fn a_folder_that_cannot_be_written_is_reported() {
    let mut rig = Rig::new(&[]);
    fs::write(rig.library().dir(), "a file in the way").unwrap();
    rig.click("Save preset");
    rig.click("Save");
    assert!(rig.says("The preset was not saved: cannot create"));
    rig.click("Cancel");
    assert_eq!(rig.shown("Presets"), "Init");
}

#[test]
fn slots_keep_two_sounds_and_copy_makes_them_one() {
    let mut rig = Rig::new(&[(Drive, "12")]);
    rig.click("Slot B");
    assert_eq!(rig.text(Drive), "12 dB");
    rig.click("Next preset");
    let b = rig.params.sound();
    rig.click("Slot A");
    assert_eq!(
        [rig.text(Drive), rig.text(Circuit), rig.shown("Presets")],
        ["12 dB", "Fig. 4", "Init *"]
    );
    rig.click("Slot B");
    assert_eq!(rig.params.sound(), b);
    rig.click("Copy to the other slot");
    rig.click("Slot A");
    assert_eq!(rig.params.sound(), b);
}

#[test]
fn undo_and_redo_walk_through_drags_presets_and_slots_across_windows() {
    let mut rig = Rig::new(&[]);
    let state = |rig: &Rig| {
        (
            rig.params.sound(),
            rig.params.editor_memory().contains("\"on_b\":true"),
            rig.shown("Presets"),
        )
    };
    let mut states = vec![state(&rig)];
    rig.drag("Drive", vec2(0.0, -50.0));
    states.push(state(&rig));
    for button in ["Slot B", "Next preset", "Shape: Fold", "Slot A"] {
        rig.click(button);
        states.push(state(&rig));
    }
    rig.close();
    rig.open();
    for (button, expected) in states
        .iter()
        .rev()
        .skip(1)
        .map(|state| ("Undo", state))
        .chain(states[1..].iter().map(|state| ("Redo", state)))
    {
        rig.click(button);
        assert_eq!(state(&rig), *expected, "{button}");
    }
}

#[test]
fn undo_leaves_automation_alone_and_a_new_edit_ends_redo() {
    let mut rig = Rig::new(&[]);
    rig.click("Shape: Hard");
    rig.automate(Mix, "30");
    rig.node("N").focus();
    rig.window.key_press_modifiers(Modifiers::COMMAND, Key::Z);
    rig.settle();
    assert_eq!([rig.text(Shape), rig.text(Mix)], ["Soft", "30 %"]);
    rig.click("Mode: Raw");
    rig.click("Redo");
    assert_eq!(rig.text(Shape), "Soft");
}

#[test]
fn a_project_keeps_the_preset_the_other_slot_and_the_dismissed_tour() {
    let mut first = Rig::new(&[(Drive, "12")]);
    ["Close the tour", "Slot B", "Next preset"].into_iter().for_each(|button| first.click(button));

    let mut second = Rig::new(&[]);
    second.params.load_editor_memory(first.params.editor_memory());
    second.settle();
    assert!(second.shown("Presets").starts_with(&first.shown("Presets")) && !second.says("Start"));
    second.click("Slot A");
    assert_eq!(second.text(Drive), "12 dB");
}

#[test]
fn a_preset_starts_without_the_offset_of_the_last_sound() {
    let mut rig = Rig::new(&[(Circuit, "2"), (Error, "50"), (ErrorRate, "Manual")]);
    rig.click("Inject");
    rig.run(0.3);
    assert_ne!(rig.shown("Offset"), "0 %");
    rig.click("Presets");
    rig.click("Fig. 2 Keeps It");
    rig.run(0.3);
    assert_eq!((rig.text(Circuit), rig.shown("Offset")), ("Fig. 2".into(), "0 %".into()));
}

#[test]
fn a_double_click_does_not_confirm() {
    let mut rig = Rig::new(&[]);
    store(&rig, "Mine", "30");
    ["Presets", "Mine", "Close", "Save preset", "Save"]
        .into_iter()
        .for_each(|button| rig.click(button));
    rig.automate(Drive, "1");
    let replace = rig.node("Replace").rect().center();
    rig.click("Cancel");
    rig.write("Mine");
    let both = rig
        .node("Save")
        .rect()
        .intersect(egui::Rect::from_center_size(replace, vec2(40.0, 40.0)))
        .center();
    rig.run(0.6);
    rig.window.hover_at(both);
    for pressed in [true, false, true, false] {
        rig.button(both, pressed);
        rig.run(0.02);
    }
    assert!(rig.node("Replace").rect().contains(both));
    assert_eq!(rig.library().load("Mine").unwrap().sound.text(Drive), "30 dB");
}
