//! The output ends in true zero, and no later than the reported tail.

use figure_four_params::Control;
use figure_four_tests::{Format, Setup};

use crate::kit::*;

#[test]
fn a_finite_tail_is_followed_by_true_zero_and_holds_no_subnormal() {
    let rates = [8000.0, 8000.0, 11_025.0, 44_100.0];
    for (format, seed) in in_both_formats(0..24) {
        let rate_hz = if seed == 0 { 384_000.0 } else { rates[seed as usize % rates.len()] };
        let mut plugin = open_with(format, Setup { rate_hz, ..MONO }, "");
        let mut random = fastrand::Rng::with_seed(seed);
        let mut finite = 0;
        while finite < if seed == 0 { 1 } else { 4 } {
            for &control in Control::ALL.iter().filter(|&&control| control != Control::Bypass) {
                let position = [0.0, 1.0, random.f32()][random.usize(..3)];
                plugin.audio.set_position(control, position).unwrap();
            }
            // As loud as counts as audio, and lopsided, for the DC guard's longest decay.
            let level = [0.5, 1000.0][random.usize(..2)];
            play(
                &mut plugin,
                &noise(seed, level, 3000).iter().map(|sample| sample.abs()).collect::<Vec<_>>(),
            );
            let Some(tail) = plugin.audio.tail() else {
                continue;
            };
            finite += 1;
            let output = play(&mut plugin, &silence(tail + 4000));
            let case = (format, rate_hz, plugin.instance.sound().unwrap());
            assert!(!output.iter().any(|sample| sample.is_subnormal()), "{case:?}");
            assert_silent(&output[tail..], case);
        }
    }
}

#[test]
fn the_tail_is_endless_just_while_silence_can_sound() {
    for format in Format::ALL {
        let mut plugin = open(format, "Circuit = 2, Error Pattern = Positive");
        for (settings, sounds) in [
            ("", false),
            ("Error = 2", true),
            ("Error Rate = Manual, Error Sync = 1/8", true),
            ("Error = 0", false),
            ("DC Guard = Off", true),
            ("Clear = On", false),
        ] {
            set(&mut plugin, settings);
            let output = play(&mut plugin, &silence(2 * RATE));
            assert_eq!(
                peak_db(&output[3 * RATE / 2..]).is_finite(),
                sounds,
                "{format:?}: {settings}"
            );
            assert_eq!(plugin.audio.tail().is_none(), sounds, "{format:?}: {settings}");
        }
    }
}

#[test]
fn the_tail_is_known_before_the_first_block_and_after_the_last() {
    for (format, settings) in in_both_formats(["", "Error = 5"]) {
        let mut plugin = open(format, settings);
        let before = plugin.audio.tail();
        play(&mut plugin, &noise(1, 0.5, 100));
        let during = plugin.audio.tail();
        assert_eq!(during.is_some_and(|frames| frames > RATE), settings.is_empty());
        assert_eq!(before, during, "{format:?}: {settings}");
        for on in [false, true] {
            plugin.audio.set_processing(on).unwrap();
            assert_eq!(plugin.audio.tail(), during, "{format:?}: {settings}");
        }
    }
}

#[test]
fn a_clap_host_is_told_once_of_each_change_of_tail() {
    let mut plugin = open(Format::Clap, "");
    for (settings, changes) in
        [("Drive = 3", 0), ("Error = 5", 1), ("Error = 9", 1), ("Error = 0", 2)]
    {
        automate(&mut plugin, &silence(2000), &at(700, settings));
        assert_eq!(plugin.instance.requests().tail_changes, changes, "{settings}");
    }
}

#[test]
fn subnormal_input_is_silence() {
    let input = noise(1, 1e-39, 2000);
    for (format, settings) in in_both_formats(FRONT_ENDS.into_iter().chain(["Bypass = On"])) {
        assert_silent(
            &play(&mut open(format, &format!("Drive = 36, {settings}")), &input),
            (format, settings),
        );
    }
}
