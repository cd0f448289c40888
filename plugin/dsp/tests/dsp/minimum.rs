//! Minimum phase.

use std::f64::consts::TAU;

use fastrand::Rng;
use figure_four_dsp::*;

use crate::support::*;

const CD_RATE: f64 = 44_100.0;

fn minimum(settings: Settings) -> Settings {
    Settings { phase: Phase::Minimum, ..settings }
}

fn impulse_response(settings: Settings) -> Vec<f32> {
    let mut impulse = vec![0.0; 2048];
    impulse[0] = 1.0;
    play(&mut Engine::new(CD_RATE, 1, settings).unwrap(), &impulse)
}

#[test]
fn every_mode_keeps_its_response_and_comes_out_after_7_frames_at_any_mix() {
    for (mode, n) in Mode::ALL.into_iter().flat_map(|mode| (1..=64).map(move |n| (mode, n))) {
        for mix in [1.0, 0.4, 0.0] {
            let settings = minimum(Settings { mix, ..linear(Circuit::Fig4, mode, n) });
            assert_eq!(settings.latency_frames(CD_RATE), 7);
            let (response, case) =
                (impulse_response(settings), format!("{mode:?}, N = {n}, {mix}"));
            assert_eq!(peak(&response[7..=8]), peak(&response), "{case}");

            let bins = spectrum(&response);
            let bass_delay = -bins[1].arg() / TAU * 2048.0;
            assert!((bass_delay - 7.0).abs() < 0.15, "{case}: {bass_delay}");
            for (bin, gain) in bins.iter().enumerate().take(930) {
                let wet = match mode {
                    Mode::Raw => eq6(bin as f64 * CD_RATE / 2048.0, CD_RATE, factor(n)),
                    _ => 1.0,
                };
                let error = db(gain.norm() / (1.0 + f64::from(mix) * (wet - 1.0)));
                assert!(error.abs() < 0.01, "{case}, bin {bin}: {error} dB");
            }
        }
    }
}

#[test]
fn delta_cancels_and_a_low_clock_does_not_comb() {
    for hz in [50, 5000, 19_000] {
        for mode in [Mode::Clean, Mode::Ultra] {
            let delta =
                minimum(Settings { listen: Listen::Delta, ..linear(Circuit::Fig4, mode, 4) });
            assert!(db(lines(delta, hz, 1.0, CD_RATE)[hz / 10]) < -60.0, "{mode:?}, {hz} Hz");
        }
        let [wet, half] = [1.0, 0.5].map(|mix| {
            let settings = minimum(Settings {
                clock_hz: Some(41_000.0),
                mix,
                ..linear(Circuit::Fig4, Mode::Raw, 2)
            });
            lines(settings, hz, 1.0, CD_RATE)[hz / 10]
        });
        assert!(db(half / (0.5 + wet / 2.0)).abs() < 0.05, "{hz} Hz");
    }
}

#[test]
fn bypass_is_the_input_delayed_by_the_latency() {
    let input = noise(&mut Rng::with_seed(1), 1.0, 1000);
    let settings = minimum(Settings { bypass: true, mix: 0.5, ..Settings::default() });
    assert!(play(&mut engine(settings), &input)[7..] == input[..993]);
}

#[test]
fn it_aliases_at_most_3_db_more_than_linear() {
    for (mode, n) in Mode::ALL.into_iter().flat_map(|mode| [1, 4, 16, 32, 64].map(|n| (mode, n))) {
        for hz in [1010, 4990, 10_010] {
            let settings =
                Settings { shape: Shape::Hard, drive_db: 12.0, ..linear(Circuit::Fig4, mode, n) };
            let (ours, reference) = (aliasing_db(minimum(settings), hz), aliasing_db(settings, hz));
            assert!(ours < reference + 3.0, "{mode:?}, N = {n}, {hz} Hz: {ours} for {reference}");
        }
    }
}

#[test]
fn a_fault_is_heard_with_its_frame_and_meets_the_same_fate() {
    for (circuit, mode) in Circuit::ALL.into_iter().flat_map(|c| Mode::ALL.map(|mode| (c, mode))) {
        let settings = linear(circuit, mode, 8);
        let [ours, reference] = [minimum(settings), settings].map(|settings| {
            let mut engine = engine(settings);
            engine.inject(1.0);
            let output = silence(&mut engine, 2000);
            // How much it adds up to, counted from the reported latency.
            let area: f32 =
                output.iter().sum::<f32>() - output[1999] * (2000 - engine.latency_frames()) as f32;
            (output[1999], area)
        });
        assert!((ours.0 - reference.0).abs() < 1e-5, "{circuit:?}, {mode:?}");
        let slack = if circuit == Circuit::Fig2 { 0.07 } else { 1e-4 };
        assert!((ours.1 - reference.1).abs() < slack, "{circuit:?}, {mode:?}");
    }
}

#[test]
fn a_channel_sounds_the_same_in_any_place_of_any_layout() {
    let rng = &mut Rng::with_seed(2);
    let settings = minimum(Settings { mix: 0.5, ..Settings::default() });
    for channels in 2..=8 {
        let inputs: Vec<Vec<f32>> = (0..channels).map(|_| noise(rng, 1.0, 500)).collect();
        let mut outputs = inputs.clone();
        let mut slices: Vec<&mut [f32]> = outputs.iter_mut().map(Vec::as_mut_slice).collect();
        Engine::new(RATE, channels, settings).unwrap().process(&mut slices);
        for (input, output) in inputs.iter().zip(outputs) {
            assert!(play(&mut engine(settings), input) == output);
        }
    }
}
