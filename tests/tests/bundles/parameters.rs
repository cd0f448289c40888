//! What a host's generic editor shows and reads, and what its modulation leaves alone.

use figure_four_params::{Control, Scale};
use figure_four_tests::{Action, Event, Format, Persona};

use crate::kit::*;

#[test]
fn choices_are_flagged_as_lists_and_numbers_and_switches_are_not() {
    for format in Format::ALL {
        for parameter in open(format, "").instance.parameters() {
            let is_menu = match Control::named(&parameter.name).unwrap().scale() {
                Scale::Choice(labels) => labels.len() > 2 || labels[1] != "On",
                _ => false,
            };
            assert_eq!(parameter.is_list, is_menu, "{format:?}: {parameter:?}");
        }
    }
}

#[test]
fn a_decimal_comma_and_a_factor_are_read() {
    for (format, (control, typed, plain)) in in_both_formats([
        (Control::Output, "-0,3", "-0.3"),
        (Control::Clock, "8,5 kHz", "8500"),
        (Control::Clock, "8,000", "8000"),
        (Control::N, "8x", "8"),
    ]) {
        let mut instance = open(format, "").instance;
        let [read, meant] = [typed, plain].map(|text| instance.parse(control, text).unwrap());
        assert_eq!(read, meant, "{format:?}: {typed}");
    }
}

const UNREADABLE: [(Control, &str); 3] = [
    (Control::Output, "loud"),
    (Control::Output, ""),
    // Both 1.5 and 1500 are in range.
    (Control::ErrorRate, "1,500"),
];

#[test]
fn unreadable_or_ambiguous_text_is_refused() {
    for (format, (control, text)) in in_both_formats(UNREADABLE) {
        let read = open_as(Persona::Plain, format, "").instance.parse(control, text);
        assert!(read.is_err(), "{format:?}: {text} gave {read:?}");
    }
}

/// JUCE answers a refusal by taking the text's digits for a position.
#[test]
fn in_juce_unreadable_text_leaves_the_parameter_where_it_is() {
    for (control, text) in UNREADABLE {
        let mut instance =
            open_as(Persona::Juce, Format::Vst3, "Output = -3, Error Rate = 70").instance;
        let present = instance.position(control).unwrap();
        assert_eq!(instance.parse(control, text).unwrap(), present, "{text}");
    }
}

#[test]
fn a_vst3_edit_is_shown_and_saved_even_if_no_block_follows() {
    let mut edited = open(Format::Vst3, "Drive = 18").instance;
    let mut plugin = open(Format::Vst3, "Drive = 9");
    let (before, position) =
        (plugin.instance.save_state().unwrap(), edited.position(Control::Drive).unwrap());
    plugin.instance.set_position(Control::Drive, position).unwrap();
    assert_eq!(plugin.instance.text(Control::Drive).unwrap(), "18 dB");
    assert_eq!(plugin.instance.save_state().unwrap(), edited.save_state().unwrap());

    plugin.instance.load_state(&before).unwrap();
    assert_eq!(plugin.instance.text(Control::Drive).unwrap(), "9 dB");
}

#[test]
fn a_move_that_modulation_hides_is_kept() {
    let modulation =
        |share: f32| Event { frame: 0, action: Action::Modulate(Control::Drive, share) };
    let mut plugin = open(Format::Clap, "Drive = 9");
    automate(&mut plugin, &[0.0], &[modulation(1.0)]);
    set(&mut plugin, "Drive = 18");
    assert_eq!(plugin.instance.text(Control::Drive).unwrap(), "18 dB");

    automate(&mut plugin, &[0.0], &[modulation(0.0)]);
    plugin.audio.reset().unwrap();
    let input = noise(1, 0.5, 1000);
    let expected = play(&mut open(Format::Clap, "Drive = 18"), &input);
    assert_same(&play(&mut plugin, &input), &expected, "unmodulated");
}

#[test]
fn automation_asks_nothing_of_the_main_thread() {
    let mut plugin = open(Format::Clap, "");
    let mut channels = [noise(1, 0.5, 4000)];
    let events = storm(1, &[Control::Drive, Control::N], 1..50, 4000);
    let audio = &mut plugin.audio;
    std::thread::scope(|scope| {
        scope.spawn(|| audio.process(&mut channels, &events).unwrap());
    });
    assert_eq!(plugin.instance.requests().callbacks, 0);
}
