//! A CLAP host may put the plugin to sleep just when it has nothing to play.

use figure_four_tests::{Event, Format, Plugin};

use crate::kit::*;

/// Plays silence until the plugin asks for sleep, and returns for how many frames.
fn frames_until_sleep(plugin: &mut Plugin) -> Option<usize> {
    (100..3 * RATE).step_by(100).find(|_| {
        play(plugin, &silence(100));
        plugin.audio.wants_sleep()
    })
}

#[test]
fn sleep_comes_one_tail_after_the_last_input_note_or_change() {
    let mut plugin = open(Format::Clap, "Error = 50, Error Rate = Manual");
    for (input, events) in
        [(0.5, vec![]), (0.0, vec![Event::note(0, 1.0)]), (0.0, at(0, "Inject = On"))]
    {
        automate(&mut plugin, &[input], &events);
        assert!(!plugin.audio.wants_sleep(), "{events:?}");
        let tail = plugin.audio.tail().unwrap();
        let frames = frames_until_sleep(&mut plugin);
        assert_eq!(frames, Some(tail.next_multiple_of(100)), "{events:?}");
        assert_silent(&play(&mut plugin, &silence(1000)), events);
    }
}

#[test]
fn a_change_or_a_state_that_sounds_on_silence_wakes_the_plugin_for_good() {
    let faults = open(Format::Clap, "Error = 5").instance.save_state().unwrap();
    for by_state in [false, true] {
        let mut plugin = open(Format::Clap, "");
        assert!(frames_until_sleep(&mut plugin).is_some());
        let wakes = plugin.instance.requests().wakes;
        match by_state {
            true => plugin.instance.load_state(&faults).unwrap(),
            false => set(&mut plugin, "Error = 5"),
        }
        assert_eq!(plugin.instance.requests().wakes, wakes + 1);
        assert_eq!(frames_until_sleep(&mut plugin), None);
    }
}

#[test]
fn waking_keeps_fig2s_offset() {
    let settings = "Circuit = 2, Error = 40, Error Rate = Manual, Drive = 12";
    let input = tone(200.0, 0.25, 2000);
    let [woken, awake, faultless] =
        [(1.0, true), (1.0, false), (0.0, false)].map(|(fault, sleeps)| {
            let mut plugin = open(Format::Clap, settings);
            automate(&mut plugin, &silence(2 * RATE), &[Event::note(0, fault)]);
            if sleeps {
                plugin.audio.set_processing(false).unwrap();
                plugin.audio.set_processing(true).unwrap();
            }
            play(&mut plugin, &input)
        });
    assert!(peak_db(&minus(&awake, &faultless)) > -30.0);
    assert_same(&woken, &awake, "woken");
}
