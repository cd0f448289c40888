//! Hosts with the habits of real ones learn the latency, and come to no harm.

use std::time::{Duration, Instant};

use figure_four_params::Control;
use figure_four_tests::{Event, Format, Instance, Persona, Plugin, Setup};

use crate::kit::*;

const HOSTS: [(Persona, Format); 3] = [
    (Persona::Ardour, Format::Vst3),
    (Persona::Juce, Format::Vst3),
    (Persona::Qtractor, Format::Clap),
];
const LATENCIES: [(&str, usize); 4] = [
    ("True Peak = On", 165),
    ("Phase = Minimum", 7),
    ("True Peak = On, Phase = Minimum", 90),
    ("", 82),
];

/// Ardour is told from another thread, so it learns a moment later.
#[track_caller]
fn assert_learns(instance: &mut Instance, latency: usize, case: impl std::fmt::Debug) {
    let deadline = Instant::now() + Duration::from_secs(10);
    while instance.latency() != latency && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(1));
    }
    assert_eq!(instance.latency(), latency, "{case:?}");
}

fn learns_the_latency_of_states_loaded_after_activation((persona, format): (Persona, Format)) {
    let mut plugin = open_as(persona, format, "");
    for (settings, latency) in LATENCIES {
        play(&mut plugin, &noise(1, 0.5, 500));
        let state = state(format, settings);
        plugin.instance.load_state(&state).unwrap();
        assert_learns(&mut plugin.instance, latency, settings);
    }
}

#[test]
fn ardour_loads_another_latency_without_freezing() {
    learns_the_latency_of_states_loaded_after_activation(HOSTS[0]);
}

#[test]
fn juce_learns_the_latency_of_a_loaded_state() {
    learns_the_latency_of_states_loaded_after_activation(HOSTS[1]);
}

#[test]
fn qtractor_loads_another_latency_and_keeps_its_automation() {
    learns_the_latency_of_states_loaded_after_activation(HOSTS[2]);
}

#[test]
fn ardour_can_load_state_after_state_and_remove_the_plugin_at_once() {
    let states = LATENCIES.map(|(settings, _)| state(Format::Vst3, settings));
    for _ in 0..20 {
        let mut plugin = open_as(Persona::Ardour, Format::Vst3, "");
        for state in &states {
            plugin.instance.load_state(state).unwrap();
        }
    }
}

#[test]
fn qtractor_reads_the_latency_of_a_moved_switch_and_is_never_asked_to_restart() {
    let mut plugin = open_as(Persona::Qtractor, Format::Clap, "");
    automate(&mut plugin, &silence(100), &at(9, "True Peak = On"));
    plugin.instance.idle();
    assert_eq!(plugin.instance.latency(), 165);
    set(&mut plugin, "Phase = Minimum");
    let mut plugin = plugin.reactivate(MONO).unwrap();
    plugin.instance.set_offline(true).unwrap();
    plugin.instance.idle();
    let requests = plugin.instance.requests();
    assert_eq!((requests.restarts, requests.latency_changes), (0, 0));
    assert_eq!(plugin.instance.latency(), 90);
}

#[test]
fn juce_reads_the_latency_and_the_tail_of_the_new_rate_before_activation() {
    let mut plugin = open_as(Persona::Juce, Format::Vst3, "True Peak = On, Bypass = On");
    let input = noise(1, 0.5, 1000);
    for rate_hz in [96_000.0, 192_000.0, 44_100.0] {
        plugin = plugin.reactivate(Setup { rate_hz, ..MONO }).unwrap();
        let expected = delayed(&input, plugin.instance.latency());
        assert_same(&play(&mut plugin, &input), &expected, rate_hz);
        let told = plugin.instance.tail_at_setup().unwrap();
        assert_eq!(Some(told), plugin.audio.tail(), "{rate_hz}");
    }
}

#[test]
fn a_new_latency_takes_hold_within_100_ms_while_n_is_automated() {
    let input = noise(1, 0.5, RATE / 2);
    for (format, switch) in in_both_formats([Control::TruePeak, Control::Phase]) {
        let mut events = storm(1, &[Control::N, Control::Mode], 20..200, input.len());
        events.push(Event::moved(3000, switch, 1.0));
        events.sort_by_key(|event| event.frame);
        let mut plugin = open(format, "Bypass = On");
        let output = automate(&mut plugin, &input, &events);
        let Plugin { instance, .. } = &mut plugin.reactivate(MONO).unwrap();
        let (expected, from) = (delayed(&input, instance.latency()), 3000 + RATE / 10);
        assert_same(&output[from..], &expected[from..], (format, switch));
    }
}
