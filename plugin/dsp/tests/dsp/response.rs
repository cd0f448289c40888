//! The signal path's linear behaviour.

use std::f64::consts::TAU;

use figure_four_dsp::*;
use realfft::num_complex::Complex64;

use crate::support::*;

const CD_RATE: f64 = 44_100.0;

/// The response from 43 Hz to 20 kHz, with the latency taken out.
fn response(settings: Settings, set: InstructionSet) -> Vec<(f64, Complex64)> {
    let mut impulse = vec![0.0; 1024];
    impulse[0] = 1.0;
    let mut output =
        play(&mut Engine::new(CD_RATE, 1, settings).unwrap().with_instructions(set), &impulse);
    output.rotate_left(LATENCY_FRAMES);
    let bins = spectrum(&output).into_iter().enumerate().skip(1);
    bins.map(|(bin, gain)| (bin as f64 * CD_RATE / 1024.0, gain))
        .take_while(|&(hz, _)| hz < 20_040.0)
        .collect()
}

#[test]
fn raw_follows_equation_6_the_rest_is_flat_and_only_fig5_leads() {
    for set in InstructionSet::available() {
        for (circuit, mode, n) in Circuit::ALL
            .into_iter()
            .flat_map(|c| Mode::ALL.map(|m| (c, m)))
            .flat_map(|(c, m)| (1..=64).map(move |n| (c, m, n)))
        {
            let lead = f64::from(circuit == Circuit::Fig5) / (n * mode.ratio()) as f64;
            for (hz, gain) in response(linear(circuit, mode, n), set) {
                let level = if mode == Mode::Raw { eq6(hz, CD_RATE, factor(n)) } else { 1.0 };
                let expected = Complex64::from_polar(level, TAU * hz / CD_RATE * lead);
                // 0.004 dB, or as much in phase.
                assert!(
                    (gain / expected - 1.0).norm() < 4.6e-4,
                    "{set}, {circuit:?}, {mode:?}, N = {n}, {hz} Hz: {gain}"
                );
            }
        }
    }
}

#[test]
fn the_decimator_rejects_what_would_alias_below_20_khz_by_100_db() {
    // One spoiled output of Fig. 3 is an impulse at the high rate, 1/N of a frame late. Whatever
    // aliases shows as a departure from that pure delay.
    for n in 2..=64 {
        let mut engine = Engine::new(CD_RATE, 1, linear(Circuit::Fig3, Mode::Raw, n)).unwrap();
        engine.inject(1.0);
        let mut output = silence(&mut engine, 1024);
        output.rotate_left(LATENCY_FRAMES);
        let reference = response(linear(Circuit::Fig3, Mode::Raw, 1), InstructionSet::best());
        for ((hz, passband), gain) in reference
            .into_iter()
            .zip(&spectrum(&output)[1..])
            .filter(|((hz, _), _)| *hz <= 20_000.0)
        {
            let expected =
                passband * Complex64::from_polar(0.25 / n as f64, -TAU * hz / CD_RATE / n as f64);
            // Two measurements, each with images on both sides.
            assert!(db((gain / expected - 1.0).norm() / 2.0) < -100.0, "N = {n}, {hz} Hz");
        }
    }
}

#[test]
fn the_front_end_rejects_images_by_100_db() {
    // A clock that is no divisor of the bus rate folds any image of the input into the open.
    for hz in [1000, 10_000, 15_000, 19_900] {
        let settings =
            Settings { clock_hz: Some(44_030.0), ..linear(Circuit::Fig4, Mode::Raw, 64) };
        let lines = lines(settings, hz, 1.0, CD_RATE);
        let strays = (1..=2000).filter(|&bin| bin != hz / 10).map(|bin| lines[bin]);
        assert!(db(strays.fold(0.0, f64::max)) < -100.0, "{hz} Hz");
    }
}

#[test]
fn the_dc_guard_is_3_db_down_at_5_hz_at_any_rate() {
    for rate in [8000.0, 48_000.0, 384_000.0] {
        let settings = Settings { dc_guard: true, ..linear(Circuit::Fig4, Mode::Clean, 1) };
        for (hz, expected) in [(5.0, 0.5f64.sqrt()), (1000.0, 1.0)] {
            let output = play(
                &mut Engine::new(rate, 1, settings).unwrap(),
                &sine(hz, 1.0, rate as usize, rate),
            );
            let settled = &output[rate as usize * 4 / 5..];
            let level = (2.0 * settled.iter().map(|&x| f64::from(x * x)).sum::<f64>()
                / settled.len() as f64)
                .sqrt();
            assert!(db(level / expected).abs() < 0.01, "{hz} Hz at {rate}");
        }
    }
}

#[test]
fn dry_and_bypass_are_exactly_the_delayed_input() {
    let input = noise(&mut fastrand::Rng::with_seed(1), 15.0, 1000);
    let base =
        Settings { error: 0.5, timing: Timing::Hz(900.0), drive_db: 30.0, ..Settings::default() };
    for settings in [
        Settings { mix: 0.0, ..base },
        Settings { bypass: true, output_db: 6.0, listen: Listen::Delta, ..base },
    ] {
        assert_eq!(
            play(&mut engine(settings), &input)[LATENCY_FRAMES..],
            input[..1000 - LATENCY_FRAMES]
        );
    }
}

#[test]
fn input_at_plus_24_dbfs_passes_at_full() {
    let input = sine(300.0, 15.85, 4000, RATE);
    let output = play(&mut engine(linear(Circuit::Fig2, Mode::Ultra, 5)), &input);
    assert!(distance(&output[1000 + LATENCY_FRAMES..], &input[1000..]) < 1e-3);
}

#[test]
fn the_dc_guard_adds_under_3_db_to_the_noise_of_a_clean_setting() {
    for hz in [110, 1010, 4990, 10_010] {
        let [off, on] = [false, true].map(|dc_guard| {
            let settings = Settings { drive_db: 0.0, dc_guard, ..Settings::default() };
            let output = play(&mut engine(settings), &sine(hz as f64, 1.0, 52_800, RATE));
            let bins = spectrum(&output[48_000..]);
            let strays = (2..=2000).filter(|bin| bin % (hz / 10) != 0);
            db(strays.map(|bin| bins[bin].norm_sqr()).sum::<f64>().sqrt())
        });
        assert!(on - off < 3.0, "{hz} Hz: {} dB", on - off);
    }
}
