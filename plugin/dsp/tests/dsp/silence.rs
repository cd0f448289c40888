//! Long silence, which the engine skips unless it is being watched.

use fastrand::Rng;
use figure_four_dsp::*;

use crate::support::*;

/// A low rate makes the tail short.
const RATE_HZ: f64 = 8000.0;
const TAIL: usize = 10_400;

/// Sound, and then twice a long silence that something else ends.
fn perform(seed: u64, block: usize, watch: bool) -> Vec<f32> {
    let rng = &mut Rng::with_seed(seed);
    let random_settings = |rng: &mut Rng| {
        let mut settings = random_settings(rng);
        let rare = [Timing::Manual, Timing::Manual, Timing::Hz(0.4), Timing::Beats(5.0)];
        settings.timing = pick(rng, &rare);
        settings.clock_hz = rng.bool().then(|| 100.0 * 80f64.powf(rng.f64()));
        settings.circuit = pick(rng, &[Circuit::Fig2, settings.circuit]);
        settings
    };
    let mut settings = random_settings(rng);
    let mut engine = Engine::new(RATE_HZ, 1, settings).unwrap();
    engine.watch(watch);
    engine.inject(1.0);
    let mut output = Vec::new();
    for _ in 0..3 {
        let level = pick(rng, &[1e-6, 1.0, 30.0]);
        let mut input = vec![0.0; pick(rng, &[0, 0, 900])];
        input.extend(noise(rng, level, 300));
        input.resize(input.len() + TAIL + rng.usize(..4000), 0.0);
        for block in input.chunks(block) {
            output.extend(play(&mut engine, block));
        }
        match rng.u8(..9) {
            0 => engine.inject(1.0),
            1 => engine.clear(),
            2 => engine.fade_out_offset(),
            3 => engine.load(settings),
            4 => settings = random_settings(rng),
            5 => (settings.bias, settings.drive_db) = (rng.f32(), 24.0 * rng.f32()),
            6 => settings.dc_guard ^= true,
            _ => {}
        }
        engine.set(settings);
    }
    output
}

#[test]
fn skipping_it_changes_no_bit_of_what_follows_in_any_blocks() {
    let seeds = std::env::var_os("EMULATED").map_or(120, |_| 10);
    for seed in 0..seeds {
        let expected = perform(seed, 4096, true);
        for block in [37, 512] {
            let output = perform(seed, block, false);
            let first = output.iter().zip(&expected).position(|(a, b)| a != b);
            assert_eq!(first, None, "seed {seed}, blocks of {block}");
        }
    }
}

#[test]
fn fig2_keeps_its_offset_through_it_and_a_fault_still_sounds() {
    let mut engine = engine(Settings { dc_guard: true, ..linear(Circuit::Fig2, Mode::Clean, 4) });
    engine.inject(1.0);
    assert_eq!(peak(&silence(&mut engine, 144_000)[96_000..]), 0.0);
    assert_eq!(engine.offset(), 0.25);
    engine.inject(1.0);
    assert!(peak(&silence(&mut engine, 200)) > 0.24);
    assert_eq!(engine.offset(), 0.5);
}
