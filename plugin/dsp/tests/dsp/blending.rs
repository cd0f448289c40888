//! Where the dry signal meets the wet one: Mix and Delta.

use fastrand::Rng;
use figure_four_dsp::*;

use crate::support::*;

#[test]
fn delta_is_silent_when_nothing_clips_even_with_the_dc_guard_on() {
    for hz in [30.0, 1000.0, 19_000.0] {
        let output = play(
            &mut engine(Settings {
                shape: Shape::Hard,
                drive_db: 0.0,
                listen: Listen::Delta,
                ..Settings::default()
            }),
            &sine(hz, 0.5, 9600, RATE),
        );
        assert!(db(peak(&output[4800..]) / 0.5) < -66.0, "{hz} Hz");
    }
}

#[test]
fn mix_at_zero_is_the_delayed_input_under_every_other_setting() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..100 {
        let settings = Settings { mix: 0.0, output_db: 0.0, ..plain_settings(rng) };
        let input = noise(rng, 1.0, 1000);
        assert!(
            play(&mut engine(settings), &input)[LATENCY_FRAMES..] == input[..1000 - LATENCY_FRAMES]
        );
    }
}

#[test]
fn the_dry_signal_lines_up_with_a_low_clock() {
    for rate in [44_100.0, 96_000.0] {
        for (clock, hz) in [(100.0, 30), (3170.0, 1310), (26_000.0, 8500), (44_000.0, 18_010)] {
            for (circuit, n) in Circuit::ALL.into_iter().flat_map(|c| [1, 3, 64].map(|n| (c, n))) {
                let [wet, half] = [1.0, 0.5].map(|mix| {
                    let settings =
                        Settings { clock_hz: Some(clock), mix, ..linear(circuit, Mode::Raw, n) };
                    lines(settings, hz, 0.5, rate)[hz / 10]
                });
                let dip = db(half / (0.25 + wet / 2.0));
                assert!(dip.abs() < 0.05, "{circuit:?}, N = {n}, {clock} Hz: {dip}");
            }
        }
    }
}

#[test]
fn the_dry_signal_follows_mix_and_clock_without_a_click() {
    let rng = &mut Rng::with_seed(2);
    let input = sine(20.0, 0.5, 200_000, RATE);
    let mut engine = engine(linear(Circuit::Fig4, Mode::Raw, 64));
    let mut output = Vec::new();
    while output.len() < input.len() {
        engine.set(Settings {
            clock_hz: pick(rng, &[None, Some(1000.0), Some(5000.0), Some(30_000.0)]),
            mix: pick(rng, &[0.0, 0.3, 1.0]),
            ..linear(Circuit::Fig4, Mode::Raw, rng.usize(63..=64))
        });
        let end = input.len().min(output.len() + rng.usize(1..4000));
        output.extend(play(&mut engine, &input[output.len()..end]));
    }
    // The sine itself moves by up to 0.0013 a frame, and up to twice as fast while its delay shrinks.
    let step = distance(&output[500..], &output[501..]);
    assert!(step < 0.0026, "{step}");
}

#[test]
fn emphasis_leaves_the_dry_signal_and_a_linear_mix_alone_in_every_path() {
    let input = noise(&mut Rng::with_seed(3), 0.5, 3000);
    for phase in [Phase::Linear, Phase::Minimum] {
        // At a low clock the wet signal has images, which the inverse tilt does change.
        for (mode, clock_hz, mix) in [(Mode::Clean, None, 0.5), (Mode::Raw, Some(9000.0), 1e-5)] {
            let [flat, tilted] = [0.0, 12.0].map(|emphasis_db| {
                let mut settings = Settings { clock_hz, mix, ..linear(Circuit::Fig4, mode, 4) };
                (settings.phase, settings.emphasis_db) = (phase, emphasis_db);
                play(&mut engine(settings), &input)
            });
            assert!(distance(&flat, &tilted) < 1e-4, "{phase:?}, {mode:?}");
        }
    }
}
