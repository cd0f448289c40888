//! The engine's health ahead of the safety clamp, which would turn a NaN into a harmless zero.

use fastrand::Rng;

use super::chunk::ChannelBuffers;
use super::*;
use crate::{Circuit, Divider, Factor, Listen, Mode, Pattern, Phase, Shape, Timing, WordLength};

/// Far above what the loudest input that counts as audio can lead to.
const ABSURD: f32 = 1e5;

/// Extremes more often than not, and numbers that are no numbers.
fn wild(rng: &mut Rng, max: f32) -> f32 {
    let choices = [0.0, max, max, max * rng.f32(), -max, f32::NAN, f32::INFINITY];
    choices[rng.usize(..choices.len())]
}

fn wild_settings(rng: &mut Rng) -> Settings {
    Settings {
        circuit: rng.choice(Circuit::ALL).unwrap(),
        factor: Factor::new(rng.usize(1..=64)).unwrap(),
        mode: rng.choice(Mode::ALL).unwrap(),
        clock_hz: rng.bool().then(|| wild(rng, 40_000.0).into()),
        word_length: WordLength::new(rng.u32(8..40)).unwrap_or(WordLength::FULL),
        error: wild(rng, 1.0).into(),
        timing: Timing::Hz(wild(rng, 2000.0).into()),
        pattern: rng.choice(Pattern::ALL).unwrap(),
        shape: rng.choice(Shape::ALL).unwrap(),
        drive_db: wild(rng, 36.0),
        auto_gain: rng.bool(),
        dc_guard: rng.bool(),
        listen: rng.choice(Listen::ALL).unwrap(),
        mix: wild(rng, 1.0),
        output_db: wild(rng, 12.0),
        bypass: rng.u8(..8) == 0,
        ceiling_db: rng.bool().then(|| wild(rng, -24.0)),
        true_peak: rng.u8(..4) == 0,
        release_ms: rng.bool().then(|| wild(rng, 1000.0)),
        phase: rng.choice([Phase::Linear, Phase::Minimum]).unwrap(),
        knee: wild(rng, 1.0),
        bias: wild(rng, 1.0),
        emphasis_db: wild(rng, 12.0),
        divider: rng.choice([Divider::Truncate, Divider::Exact]).unwrap(),
        unity_gain: rng.bool(),
    }
}

/// Plays one chunk of awful input, and says whether all that reached the clamp was a sane number.
fn plays_sanely(engine: &mut Engine, rng: &mut Rng) -> bool {
    let level = [1.0, 1000.0, 1e30, 1e-30][rng.usize(..4)];
    let mut audio: Vec<f32> = (0..rng.usize(1..=CHUNK)).map(|_| wild(rng, level)).collect();
    engine.process(&mut [&mut audio]);
    [&engine.live, &engine.leaving].iter().all(|chain| chain.output.peak_before_clamp() < ABSURD)
}

#[test]
fn no_setting_or_sample_brings_a_bad_number_to_the_safety_clamp() {
    for set in InstructionSet::available() {
        for seed in 0..40 {
            let rng = &mut Rng::with_seed(seed);
            let engine = Engine::new(8000.0 * rng.u8(1..=6) as f64, 1, wild_settings(rng));
            let mut engine = engine.unwrap().with_instructions(set);
            for _ in 0..1000 {
                match rng.u8(..60) {
                    0 | 1 => engine.set(wild_settings(rng)),
                    2 => engine.load(wild_settings(rng)),
                    3 => engine.inject(wild(rng, 1.0).into()),
                    _ => {}
                }
                assert!(plays_sanely(&mut engine, rng), "{set}, seed {seed}");
            }
        }
    }
}

#[test]
fn that_check_fails_on_a_poisoned_engine_whose_output_looks_fine() {
    let mut engine = Engine::new(48_000.0, 1, Settings::default()).unwrap();
    engine.chunk.resize(1, CHUNK);
    engine.chunk.split().0[0].shaped[0].fill(f32::NAN);
    let (back_end, chunk) = (&mut engine.live.back_end, &mut engine.chunk);
    dispatch!(engine.instructions.level, simd => back_end.process(simd, chunk, ChannelBuffers::wet));

    let mut audio = [0.5; CHUNK];
    engine.process(&mut [&mut audio]);
    assert!(audio.iter().all(|sample| sample.abs() <= 1.0));
    assert!(!plays_sanely(&mut engine, &mut Rng::with_seed(0)));
}

#[test]
fn it_is_idle_by_the_end_of_its_tail_also_on_an_offset_and_under_repeated_values() {
    let (rng, mut finite) = (&mut Rng::with_seed(5), 0);
    for _ in 0..200 {
        let settings = Settings { timing: Timing::Manual, ..wild_settings(rng) };
        let mut engine = Engine::new(8000.0, 1, settings).unwrap();
        engine.inject(1.0);
        engine.process(&mut [&mut [0.5; 300]]);
        let Some(tail) = engine.tail_frames() else {
            continue;
        };
        for _ in 0..tail.div_ceil(100) + 1 {
            engine.set(settings);
            engine.process(&mut [&mut [0.0; 100]]);
        }
        assert!(engine.live.idle.is_idle(), "{settings:?}");
        finite += 1;
    }
    assert!(finite > 80);
}
