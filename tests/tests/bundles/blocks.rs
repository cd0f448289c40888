//! How a host cuts the audio changes no bit.

use figure_four_tests::{Plugin, Setup, Transport};

use crate::kit::*;

const FRAMES: usize = 20_000;

#[test]
fn block_size_changes_no_sample_even_above_the_announced_maximum() {
    let input = noise(1, 0.7, FRAMES);
    let more = ["", "Word Length = 12", "Error Sync = 1/32, Listen = Error"];
    let cases = FRONT_ENDS
        .iter()
        .flat_map(|front_end| more.map(|more| format!("{BUSY}, {front_end}, {more}")));
    for (format, settings) in in_both_formats(cases) {
        let render = |block: usize| {
            let mut plugin = open_with(format, Setup { max_block: 256, ..MONO }, &settings);
            plugin.audio.set_transport(Some(Transport::playing(187.0, 0.3)));
            plugin.audio.set_block(block);
            play(&mut plugin, &input)
        };
        let expected = render(256);
        for block in [1, 7, 65, 257, FRAMES] {
            assert_same(&render(block), &expected, (format, &settings, block));
        }
    }
}

#[test]
fn block_size_changes_no_sample_under_automation() {
    let input = noise(1, 0.7, FRAMES);
    for (format, seed) in in_both_formats(0..12) {
        let events = performance(seed, FRAMES);
        let render = |block: usize| {
            let mut plugin = open(format, &format!("{BUSY}, Mode = {}", MODES[seed as usize % 3]));
            plugin.audio.set_transport(Some(Transport::playing(187.0, 0.3)));
            plugin.audio.set_block(block);
            automate(&mut plugin, &input, &events)
        };
        let expected = render(512);
        for block in [1, 37, FRAMES] {
            assert_same(&render(block), &expected, (format, seed, block));
        }
    }
}

#[test]
fn every_bounce_is_the_same_whatever_played_before_it() {
    let input = noise(1, 0.7, FRAMES);
    for (format, seed) in in_both_formats(0..8) {
        let mut plugin = open(format, &format!("{BUSY}, {}", FRONT_ENDS[seed as usize % 4]));
        let sound = plugin.instance.sound().unwrap();
        let bounce = |plugin: &mut Plugin| {
            plugin.audio.set_transport(Some(Transport::playing(140.0, 0.0)));
            automate(plugin, &input, &performance(seed, FRAMES))
        };
        let first = bounce(&mut plugin);
        for reactivate in [false, true] {
            // It stops in mid-fade, with a fault on its way.
            let events =
                [at(0, "Mode = Raw, Error = 50, Inject = Off"), at(90, "N = 9, Inject = On")]
                    .concat();
            automate(&mut plugin, &input[..100], &events);
            set(&mut plugin, "Inject = Off, Clear = Off");
            plugin.set_sound(&sound).unwrap();
            match reactivate {
                true => plugin = plugin.reactivate(MONO).unwrap(),
                false => plugin.audio.reset().unwrap(),
            }
            assert_same(&bounce(&mut plugin), &first, (format, seed, reactivate));
        }
    }
}
