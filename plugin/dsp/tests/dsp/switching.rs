//! Changes of settings in mid-play.

use fastrand::Rng;
use figure_four_dsp::*;

use crate::support::*;

#[test]
fn switches_at_any_pace_leave_a_tone_undisturbed() {
    let rng = &mut Rng::with_seed(5);
    let input = sine(100.0, 0.25, 200_000, RATE);
    for longest in [20, 400, 3000] {
        let mut engine = engine(linear(Circuit::Fig4, Mode::Clean, 4));
        let mut output = Vec::new();
        while output.len() < input.len() {
            let settings =
                linear(pick(rng, &Circuit::ALL[..3]), pick(rng, &Mode::ALL), rng.usize(1..=64));
            engine.set(Settings { bypass: rng.u8(..4) == 0, mix: rng.f32(), ..settings });
            let end = input.len().min(output.len() + rng.usize(1..longest));
            output.extend(play(&mut engine, &input[output.len()..end]));
        }
        assert!(db(distance(&output[500 + LATENCY_FRAMES..], &input[500..])) < -100.0);
    }
}

#[test]
fn an_offset_survives_n_mode_clock_and_word_until_another_circuit_drops_it() {
    let rng = &mut Rng::with_seed(6);
    for healer in [Circuit::Fig3, Circuit::Fig4, Circuit::Fig5] {
        let mut engine = engine(linear(Circuit::Fig2, Mode::Clean, 4));
        engine.inject(1.0);
        silence(&mut engine, 200);
        for _ in 0..200 {
            let Settings { mode, factor, clock_hz, word_length, .. } = plain_settings(rng);
            engine.set(Settings {
                clock_hz,
                word_length,
                ..linear(Circuit::Fig2, mode, factor.get())
            });
            let frames = rng.usize(1..1500);
            assert!(silence(&mut engine, frames).iter().all(|x| (x - 0.25).abs() < 1e-4));
        }
        for circuit in [healer, Circuit::Fig2] {
            engine.set(linear(circuit, Mode::Clean, 4));
            assert_eq!(silence(&mut engine, 3000)[2999], 0.0);
        }
    }
}

#[test]
fn leaving_fig4_in_mid_recovery_creates_no_offset() {
    let fig4 = Settings { clock_hz: Some(100.0), ..linear(Circuit::Fig4, Mode::Raw, 8) };
    let mut engine = engine(fig4);
    silence(&mut engine, 10);
    engine.inject(1.0);
    assert!(silence(&mut engine, 300)[299] > 0.2);
    engine.set(Settings { circuit: Circuit::Fig2, ..fig4 });
    assert_eq!(silence(&mut engine, 3000)[2999], 0.0);
}

#[test]
fn drive_does_not_burst_when_auto_gain_comes_on_with_it() {
    let quiet =
        Settings { shape: Shape::Hard, drive_db: 0.0, auto_gain: false, ..Settings::default() };
    let input = sine(1000.0, 0.25, 4800, RATE);
    let mut engine = engine(quiet);
    for settings in [quiet, Settings { drive_db: 36.0, auto_gain: true, ..quiet }, quiet] {
        engine.set(settings);
        assert!(peak(&play(&mut engine, &input)) < 0.3);
    }
}

#[test]
fn a_load_after_silence_and_a_reset_both_equal_a_new_engine() {
    let rng = &mut Rng::with_seed(8);
    for _ in 0..100 {
        let (input, settings) = (noise(rng, 0.5, 1500), random_settings(rng));
        let expected = play(&mut engine(settings), &input);
        let mut before = random_settings(rng);
        // Without the guard, Fig. 2's offset would be no silence, and would fade out.
        before.dc_guard |= before.circuit == Circuit::Fig2;
        let mut engine = engine(before);
        play(&mut engine, &input);
        silence(&mut engine, 700);
        engine.load(settings);
        assert_eq!(play(&mut engine, &input), expected);
        engine.set(random_settings(rng));
        play(&mut engine, &input[..100]);
        engine.reset();
        engine.set(settings);
        assert_eq!(play(&mut engine, &input), expected);
    }
}

#[test]
fn a_load_in_mid_play_leaves_no_gap_and_no_fade_on_the_new_input() {
    let input = sine(200.0, 0.5, 4800, RATE);
    let loaded = Settings {
        shape: Shape::Hard,
        drive_db: 20.0,
        output_db: -9.0,
        ..linear(Circuit::Fig3, Mode::Ultra, 9)
    };
    let mut engine = engine(linear(Circuit::Fig4, Mode::Raw, 2));
    play(&mut engine, &input);
    engine.load(loaded);
    let output = play(&mut engine, &input);
    assert!(peak(&output[..LATENCY_FRAMES / 4]) > 0.3);
    let steady = play(&mut engine, &input);
    assert!(distance(&output[LATENCY_FRAMES..], &steady[LATENCY_FRAMES..]) < 1e-4);
}

#[test]
fn output_that_tames_a_loud_setting_lets_no_burst_through_either_way() {
    let plain =
        Settings { shape: Shape::Hard, drive_db: 0.0, auto_gain: false, ..Settings::default() };
    let tamed = Settings { drive_db: 24.0, output_db: -24.0, ..plain };
    let input = sine(500.0, 0.03, 4800, RATE);
    for other in [
        plain,
        Settings { mode: Mode::Ultra, ..plain },
        Settings { mode: Mode::Raw, clock_hz: Some(2000.0), ..plain },
    ] {
        for change in [Engine::set, Engine::load] {
            let mut engine = engine(tamed);
            for settings in [tamed, other, tamed] {
                change(&mut engine, settings);
                assert!(db(peak(&play(&mut engine, &input)) / 0.03) < 1.5, "{other:?}");
            }
        }
    }
}

#[test]
fn an_offset_that_fades_out_makes_no_thump_behind_the_dc_guard() {
    let fig2 = Settings { dc_guard: true, error: 0.9, ..linear(Circuit::Fig2, Mode::Clean, 4) };
    let input = sine(1000.0, 0.01, 24_000, RATE);
    for change in [Engine::set, Engine::load, |engine: &mut Engine, _| engine.fade_out_offset()] {
        let mut engine = engine(fig2);
        engine.inject(1.0);
        play(&mut engine, &input);
        change(&mut engine, Settings { circuit: Circuit::Fig4, ..fig2 });
        // The tone, and less than a hundredth of the offset from the fade's two corners.
        assert!(peak(&play(&mut engine, &input)) < 0.01 + 0.009);
        assert_eq!(engine.offset(), 0.0);
    }
}

#[test]
fn whether_a_load_resets_does_not_depend_on_the_block_size() {
    for silent_frames in 150..240 {
        let mut input = sine(50.0, 0.5, 100, RATE);
        input.resize(100 + silent_frames, 0.0);
        let [whole, single] = [input.len(), 1].map(|block| {
            let mut engine = engine(Settings::default());
            for block in input.chunks(block) {
                play(&mut engine, block);
            }
            engine.load(Settings::default());
            silence(&mut engine, 200)
        });
        assert_eq!(whole, single, "after {silent_frames} frames of silence");
    }
}
