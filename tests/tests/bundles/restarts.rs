//! A switch that changes the latency does so by each format's rules.

use std::thread;

use figure_four_params::{Control, Sound};
use figure_four_tests::{Event, Format, Instance, Persona, Plugin, Setup, bundle};

use crate::kit::*;

/// Each format with each switch of latency. A switch's default is at position 0.
fn switches() -> impl Iterator<Item = (Format, Control)> {
    let all = Control::ALL.iter().copied();
    let switches: Vec<_> = all.filter(|control| !control.is_automatable()).collect();
    assert!(!switches.is_empty());
    in_both_formats(switches)
}

/// The engine's latency with one switch at a position.
fn latency(switch: Control, position: f32, rate_hz: f64) -> usize {
    let mut sound = Sound::default();
    sound.set_position(switch, position);
    sound.settings().latency_frames(rate_hz)
}

/// Throws the switch inside a block on an audio thread, and lets the main thread catch up.
fn throw(Plugin { audio, instance }: &mut Plugin, switch: Control, position: f32) {
    for events in [vec![Event::moved(9, switch, position)], at(0, "Drive = 1")] {
        thread::scope(|scope| {
            scope.spawn(|| audio.process(&mut [silence(2000)], &events).unwrap());
        });
        instance.idle();
    }
}

#[test]
fn just_the_switches_that_change_the_latency_are_not_automatable() {
    for format in Format::ALL {
        for parameter in open(format, "").instance.parameters() {
            let control = Control::named(&parameter.name).unwrap();
            let [low, high] = [0.0, 1.0].map(|position| latency(control, position, MONO.rate_hz));
            assert_eq!(parameter.is_automatable, low == high, "{format:?}: {control:?}");
        }
    }
}

#[test]
fn the_host_is_told_of_each_change_once_and_on_its_main_thread() {
    for (format, switch) in switches() {
        let mut plugin = open_as(Persona::Plain, format, "");
        for (changes, position) in [(1, 1.0), (2, 0.0), (3, 1.0)] {
            let before = plugin.instance.latency();
            throw(&mut plugin, switch, position);
            assert_eq!(plugin.instance.requests().restarts, changes, "{format:?}: {switch:?}");
            let after = latency(switch, position, MONO.rate_hz);
            // CLAP's figure stands until the next activation, and VST3's is read at once.
            let meanwhile = if format == Format::Clap { before } else { after };
            assert_eq!(plugin.instance.latency(), meanwhile, "{format:?}: {switch:?}");

            plugin = plugin.reactivate(MONO).unwrap();
            throw(&mut plugin, switch, position);
            let requests = plugin.instance.requests();
            let announced = if format == Format::Clap { changes } else { 0 };
            assert_eq!(
                (plugin.instance.latency(), requests.restarts, requests.latency_changes),
                (after, changes, announced),
                "{format:?}: {switch:?}"
            );
            assert_eq!(requests.from_wrong_thread, 0, "{format:?}: {switch:?}");
        }
    }
}

#[test]
fn a_vst3_host_is_told_of_its_own_edit_without_waiting_for_a_block() {
    for (format, switch) in switches().filter(|&(format, _)| format == Format::Vst3) {
        let mut plugin = open_as(Persona::Plain, format, "");
        plugin.instance.set_position(switch, 1.0).unwrap();
        for _ in 0..2 {
            assert_eq!(plugin.instance.requests().restarts, 1, "{switch:?}");
            assert_eq!(plugin.instance.latency(), latency(switch, 1.0, MONO.rate_hz));
            play(&mut plugin, &silence(100));
            plugin.instance.idle();
        }
    }
}

#[test]
fn a_loaded_project_reports_its_latency_before_it_plays() {
    for (format, switch) in switches() {
        let mut saved = open_as(Persona::Plain, format, "");
        saved.audio.set_position(switch, 1.0).unwrap();
        let state = saved.instance.save_state().unwrap();

        for rate_hz in [44_100.0, 192_000.0] {
            let mut instance =
                Instance::load_as(bundle().unwrap().path(format), Persona::Plain).unwrap();
            instance.load_state(&state).unwrap();
            let mut plugin = instance.activate(Setup { rate_hz, ..MONO }).unwrap();
            assert_eq!(plugin.instance.latency(), latency(switch, 1.0, rate_hz));
            throw(&mut plugin, switch, 1.0);
            assert_eq!(plugin.instance.requests().restarts, 0, "{format:?}: {switch:?}");
        }

        // Some hosts activate first.
        let mut plugin = open_as(Persona::Plain, format, "");
        plugin.instance.load_state(&state).unwrap();
        assert_eq!(plugin.instance.requests().restarts, 1, "{format:?}: {switch:?}");
        let mut plugin = plugin.reactivate(MONO).unwrap();
        assert_eq!(plugin.instance.latency(), latency(switch, 1.0, MONO.rate_hz));
    }
}

#[test]
fn the_reported_latency_is_the_delay_of_bypass_with_any_switches_on() {
    let input = noise(1, 0.5, 3000);
    for (format, rate_hz) in in_both_formats([8000.0, 44_100.0, 48_000.0, 192_000.0]) {
        let own = switches().filter(|&(own, _)| own == format);
        let own: Vec<_> = own.map(|(_, switch)| switch).collect();
        let setup = Setup { rate_hz, ..MONO };
        for on in 0..1 << own.len() {
            let mut plugin = open_with(format, setup, "Bypass = On");
            for (bit, &switch) in own.iter().enumerate() {
                plugin.audio.set_position(switch, (on >> bit & 1) as f32).unwrap();
            }
            let mut plugin = plugin.reactivate(setup).unwrap();
            let expected = delayed(&input, plugin.instance.latency());
            assert_same(&play(&mut plugin, &input), &expected, (format, rate_hz, on));
        }
    }
}

#[test]
fn a_host_that_ignores_the_request_gets_no_click_and_then_the_same_sound() {
    let input = tone(100.0, 0.5, RATE);
    for (format, switch) in switches() {
        for (from, to) in [(0.0, 1.0), (1.0, 0.0)] {
            let [mut ignored, mut restarted] = [from, to].map(|position| {
                let mut plugin = open(format, LINEAR);
                plugin.audio.set_position(switch, position).unwrap();
                plugin.reactivate(MONO).unwrap()
            });
            let output = automate(&mut ignored, &input, &[Event::moved(10_120, switch, to)]);
            let case = (format, switch, to);
            // A cut from one delay to the other would be near −6 dB.
            assert_below(roughness_db(&output[2000..]), -50.0, case);
            let error = minus(&output, &play(&mut restarted, &input));
            assert_below(peak_db(&error[RATE / 2..]), -100.0, case);
        }
    }
}
