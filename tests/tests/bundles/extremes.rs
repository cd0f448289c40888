//! No sample, setting or rate makes the output dangerous or stops the plugin.

use figure_four_params::Control;
use figure_four_tests::{Event, Format, Instance, Plugin, Setup, Transport, bundle};

use crate::kit::*;

/// A bound on the level would also hold for an engine that has fallen silent for good.
#[track_caller]
fn assert_recovers(plugin: &mut Plugin, format: Format, case: impl std::fmt::Debug) {
    let unused = Instance::load(bundle().unwrap().path(format)).unwrap();
    if let Err(error) = plugin.check_recovery(unused) {
        panic!("{format:?}, {case:?}: {error}");
    }
}

#[test]
fn a_nan_an_infinity_or_a_huge_sample_counts_as_zero() {
    let bad = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 1e30, f32::MIN, 2000.0];
    let (mut spoiled, mut holed) = (tone(440.0, 0.25, 4000), tone(440.0, 0.25, 4000));
    for (frame, &sample) in (0..3000).step_by(250).chain(1001..1200).zip(bad.iter().cycle()) {
        (spoiled[frame], holed[frame]) = (sample, 0.0);
    }
    for (format, front_end) in in_both_formats(FRONT_ENDS) {
        for more in [
            "Circuit = 2",
            "Circuit = 3",
            "Circuit = 4",
            "Circuit = 5",
            "Word Length = 12",
            "Bypass = On",
        ] {
            let settings = format!("{BUSY}, {front_end}, {more}");
            let [output, expected] =
                [&spoiled, &holed].map(|input| play(&mut open(format, &settings), input));
            assert_same(&output, &expected, (format, settings));
        }
    }
}

#[test]
fn fig2_keeps_no_offset_from_any_sample() {
    let input =
        [&[0.3, f32::NAN, 1e30, 1000.0, -0.1, f32::INFINITY, 1e-40, -999.0][..], &silence(1000)]
            .concat();
    for (format, front_end) in in_both_formats(FRONT_ENDS) {
        let mut plugin = open(format, &format!("{LINEAR}, Circuit = 2, N = 7, {front_end}"));
        assert_silent(&play(&mut plugin, &input)[300..], (format, front_end));
    }
}

#[test]
fn wild_automation_notes_and_transport_leave_a_plugin_that_plays_and_saves() {
    let input = noise(1, 0.5, 1500);
    let expected = play(&mut open(Format::Clap, BUSY), &input);
    for (format, wild) in
        in_both_formats([f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 1e30, -7.0, 1e-40])
    {
        let mut plugin = open(format, BUSY);
        let good = plugin.instance.save_state().unwrap();
        for &control in Control::ALL {
            set(&mut plugin, "Error Sync = 1/32, Error = 50, Bypass = Off");
            let number = f64::from(wild);
            for (tempo, position, ends) in
                [(number, 0.0, None), (120.0, number, None), (120.0, 1.0, Some((number, 1.001)))]
            {
                let transport = Transport {
                    loop_beats: ends,
                    splits_at_loop: false,
                    ..Transport::playing(tempo, position)
                };
                plugin.audio.set_transport(Some(transport));
                let output = automate(
                    &mut plugin,
                    &input,
                    &[Event::moved(7, control, wild), Event::note(9, wild)],
                );
                assert_below(peak_db(&output), 24.0, (format, control, wild));
            }
            let state = plugin.instance.save_state().unwrap();
            assert_recovers(&mut plugin, format, (control, wild));
            plugin.instance.load_state(&state).unwrap();
        }
        plugin.instance.load_state(&good).unwrap();
        plugin.audio.reset().unwrap();
        assert_same(&play(&mut plugin, &input), &expected, (format, wild));
    }
}

#[test]
fn input_within_full_scale_never_comes_out_above_12_dbfs() {
    let waves = [0.002, 0.23, 0.499].map(|cycles| sine(cycles, 1.0, 1000)).concat();
    let input: Vec<f32> =
        waves.iter().chain(&noise(1, 1.0, 1000)).map(|sample| sample.signum()).collect();
    let free = |control: &&Control| ![Control::Output, Control::Bypass].contains(control);
    let rates = [8000.0, 11_025.0, 22_050.0, 44_100.0, 47_999.5, 96_000.0, 192_000.0, 384_000.0];
    for (format, rate_hz) in in_both_formats(rates) {
        let mut plugin = open_with(format, Setup { rate_hz, ..MONO }, "");
        let mut random = fastrand::Rng::with_seed(rate_hz as u64 + format as u64);
        for round in 1..=60 {
            for &control in Control::ALL.iter().filter(free) {
                let position = [0.0, 1.0, 1.0, random.f32()][random.usize(..4)];
                plugin.audio.set_position(control, position).unwrap();
            }
            let output = play(&mut plugin, &input);
            assert_below(
                peak_db(&output),
                12.0,
                (format, rate_hz, plugin.instance.sound().unwrap()),
            );
            if round % 10 == 0 {
                assert_recovers(&mut plugin, format, rate_hz);
            }
        }
    }
}

#[test]
fn no_sample_passes_the_ceiling_while_everything_else_moves() {
    let fixed = [Control::Ceiling, Control::Bypass];
    let moving = Control::ALL.iter().filter(|own| !fixed.contains(own));
    let moving: Vec<_> = moving.copied().collect();
    for (format, seed) in in_both_formats(0..6) {
        let mut plugin = open(format, "Ceiling = -6, Drive = 24, Output = 12");
        let events = storm(seed, &moving, 1..600, RATE);
        let output = automate(&mut plugin, &noise(seed, 1.0, RATE), &events);
        // The margin is for rounding in the conversion to decibels.
        let peak = peak_db(&output);
        assert!((-7.0..-5.9999).contains(&peak), "{format:?}, {seed}: {peak}");
    }
}

#[test]
fn a_rate_or_layout_that_cannot_run_is_refused() {
    let rates = [0.0, 999.0, 1e9, f64::NAN].map(|rate_hz| Setup { rate_hz, ..MONO });
    let layouts = [0, 9].map(|channels| Setup { channels, ..MONO });
    for (format, setup) in in_both_formats(rates.into_iter().chain(layouts)) {
        assert!(
            Plugin::open(bundle().unwrap().path(format), setup).is_err(),
            "{format:?}, {setup:?}"
        );
    }
}
