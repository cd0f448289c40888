//! The reported latency is the real one, so dry and wet line up.

use figure_four_params::Control;
use figure_four_tests::{Format, Setup};

use crate::kit::*;

#[test]
fn the_reported_latency_is_the_real_delay_at_every_rate_and_setting() {
    // A delay that is off by 1/300 of a frame would show. Raw's droop is 20 dB below that.
    let input = sine(0.001, 0.5, 3000);
    for (format, rate_hz) in in_both_formats([8000.0, 44_100.0, 48_000.0, 96_000.0, 384_000.0]) {
        let mut plugin = open_with(format, Setup { rate_hz, ..MONO }, LINEAR);
        let latency = plugin.instance.latency();
        assert!(latency <= 128);
        for mode in MODES {
            for (circuit, n) in [(2, 1), (2, 64), (3, 2), (3, 7), (4, 1), (4, 4), (4, 37)] {
                set(&mut plugin, &format!("Mode = {mode}, Circuit = {circuit}, N = {n}"));
                plugin.audio.reset().unwrap();
                let error = minus(&play(&mut plugin, &input), &delayed(&input, latency));
                assert_below(peak_db(&error[300..]), -100.0, (format, rate_hz, mode, circuit, n));
            }
        }
    }
}

#[test]
fn a_low_tone_is_delayed_by_the_reported_latency_with_true_peak_and_minimum_phase() {
    let input = sine(0.001, 0.5, 4000);
    // A delay that is off by one frame leaves −50 dB. Minimum phase has no one delay for all tones.
    let cases = [
        ("True Peak = On", -100.0),
        ("Phase = Minimum", -50.0),
        ("Phase = Minimum, True Peak = On", -50.0),
    ];
    for (format, (switches, limit_db)) in in_both_formats(cases) {
        for (mode, rate_hz) in
            MODES.into_iter().flat_map(|mode| [(mode, 44_100.0), (mode, 96_000.0)])
        {
            let setup = Setup { rate_hz, ..MONO };
            let plugin = open_with(format, setup, &format!("{LINEAR}, Mode = {mode}, {switches}"));
            let mut plugin = plugin.reactivate(setup).unwrap();
            let expected = delayed(&input, plugin.instance.latency());
            let error = minus(&play(&mut plugin, &input), &expected);
            assert_below(peak_db(&error[2000..]), limit_db, (format, switches, mode, rate_hz));
        }
    }
}

#[test]
fn neither_activation_nor_automation_changes_the_latency_or_asks_for_a_restart() {
    for format in Format::ALL {
        let mut plugin = open(format, "");
        let report = |instance: &mut figure_four_tests::Instance| {
            instance.idle();
            let requests = instance.requests();
            (instance.latency(), requests.restarts + requests.latency_changes)
        };
        let first = report(&mut plugin.instance);
        assert_eq!(first, (LATENCY_FRAMES, 0), "{format:?}");
        let all = Control::ALL.iter().copied();
        let automatable: Vec<_> = all.filter(|control| control.is_automatable()).collect();
        for seed in 0..40 {
            let state = plugin.instance.save_state().unwrap();
            automate(
                &mut plugin,
                &noise(seed, 0.5, 2000),
                &storm(seed, &automatable, 1..100, 2000),
            );
            assert_eq!(report(&mut plugin.instance), first, "{format:?}");
            plugin.instance.load_state(&state).unwrap();
        }
        let mut plugin = plugin.reactivate(Setup { rate_hz: 192_000.0, ..MONO }).unwrap();
        assert_eq!(report(&mut plugin.instance), first, "{format:?}");
    }
}

#[test]
fn a_part_wet_mix_does_not_comb() {
    let mut impulse = silence(RATE);
    impulse[0] = 0.5;
    for (format, (mode, n)) in
        in_both_formats([("Clean", 1), ("Clean", 5), ("Ultra", 16), ("Raw", 4)])
    {
        let mut plugin = open(format, &format!("{LINEAR}, Mode = {mode}, N = {n}, Mix = 50"));
        let response = spectrum(&play(&mut plugin, &impulse));
        for hz in (20..=20_000).step_by(10) {
            let angle = std::f64::consts::PI * hz as f64 / RATE as f64;
            let eq6 = (angle.sin() / (n as f64 * (angle / n as f64).sin())).powi(2);
            let expected = if mode == "Raw" { (1.0 + eq6) / 2.0 } else { 1.0 };
            assert_below(
                db(response[hz] * RATE as f64 / expected).abs(),
                0.05,
                (format, mode, n, hz),
            );
        }
    }
}

#[test]
fn no_mix_and_bypass_are_the_delayed_input_bit_for_bit() {
    let input = noise(1, 8.0, 6000);
    let wet_path = [
        Control::Circuit,
        Control::N,
        Control::Mode,
        Control::Clock,
        Control::Error,
        Control::Shape,
    ];
    let cases = [
        "Mix = 0",
        "Mix = 0, Listen = Error",
        "Mix = 0, Listen = Delta",
        "Mix = 0, True Peak = On",
        "Bypass = On",
        "Bypass = On, Output = -12, Listen = Delta",
    ];
    for (format, settings) in in_both_formats(cases) {
        let plugin = open(format, &format!("{BUSY}, {settings}"));
        let mut plugin = plugin.reactivate(MONO).unwrap();
        let output = automate(&mut plugin, &input, &storm(1, &wet_path, 1..200, input.len()));
        assert_same(&output, &delayed(&input, plugin.instance.latency()), (format, settings));
    }
}

#[test]
fn bypass_fades_without_a_click_to_exactly_the_input() {
    let input = tone(100.0, 0.5, 24_000);
    for format in Format::ALL {
        let mut plugin = open(format, "Output = -24");
        let events =
            [storm(1, &[Control::Bypass], 1..1500, 20_000), at(20_000, "Bypass = On")].concat();
        let output = automate(&mut plugin, &input, &events);
        // A hard switch would be near −6 dB.
        assert_below(roughness_db(&output[300..]), -58.0, format);
        let error = minus(&output, &delayed(&input, plugin.instance.latency()));
        // Anything quieter counts as silence, such as this tone's zero crossings.
        assert_below(peak_db(&error[21_000..]), -240.0, format);
    }
}
