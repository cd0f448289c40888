//! What holds for any settings, blocks and samples.

use assert_no_alloc::{assert_no_alloc, violation_count};
use fastrand::Rng;
use figure_four_dsp::*;

use crate::support::*;

/// Plays a seeded script of changes, cut into blocks of at most `block` frames.
fn perform(
    seed: u64,
    set: InstructionSet,
    channels: usize,
    block: usize,
    watch: bool,
) -> Vec<Vec<f32>> {
    let rng = &mut Rng::with_seed(seed);
    let rate = pick(rng, &[8000.0, 44_100.0, 48_000.0, 384_000.0]);
    let has_ceiling = rng.bool();
    let random_settings = |rng: &mut Rng| {
        let mut settings = random_settings(rng);
        settings.ceiling_db = settings.ceiling_db.filter(|_| has_ceiling);
        settings
    };
    let mut engine =
        Engine::new(rate, channels, random_settings(rng)).unwrap().with_instructions(set);
    engine.watch(watch);
    let mut audio: Vec<Vec<f32>> = (0..channels as u64)
        .map(|channel| match has_ceiling {
            // Only a channel that is the loudest throughout has the ceiling to itself.
            true => noise(&mut Rng::with_seed(0), 1.0, 6000),
            false => noise(&mut Rng::with_seed(channel), 1.0, 6000),
        })
        .collect();
    let mut slices: Vec<&mut [f32]> = audio.iter_mut().map(Vec::as_mut_slice).collect();
    assert_no_alloc(|| {
        let (mut at, mut settings) = (0, random_settings(rng));
        while at < 6000 {
            match rng.u8(..9) {
                0 | 1 => engine.inject(rng.f64()),
                2 => engine.clear(),
                3 => settings = random_settings(rng),
                4 => engine.load(settings),
                _ => {
                    let new = random_settings(rng);
                    (settings.drive_db, settings.mix) = (new.drive_db, new.mix);
                    settings.clock_hz = settings.clock_hz.and(new.clock_hz);
                    (settings.knee, settings.bias) = (new.knee, new.bias);
                    (settings.emphasis_db, settings.ceiling_db) = (new.emphasis_db, new.ceiling_db);
                }
            }
            engine.set(settings);
            let end = at + rng.usize(..500);
            for start in (at..end).step_by(block) {
                engine.process_range(&mut slices, start..end.min(start + block));
            }
            at = end;
        }
    });
    assert_eq!(violation_count(), 0, "the audio path allocated");
    audio
}

#[test]
fn block_size_other_channels_and_watching_change_no_bit_and_nothing_allocates() {
    // Under emulation all of them would take longer than the other tests together.
    let seeds = std::env::var_os("EMULATED").map_or(120, |_| 15);
    for set in InstructionSet::available() {
        for seed in 0..seeds {
            let expected = &perform(seed, set, 1, 4096, false)[0];
            assert!(peak(expected) < 3.98);
            for (channels, block, watch) in [(1, 1, false), (2, 37, true), (8, 64, false)] {
                assert!(
                    perform(seed, set, channels, block, watch)[0] == *expected,
                    "{set}, seed {seed}, blocks of {block}"
                );
            }
        }
    }
}

#[test]
fn instruction_sets_agree_at_full() {
    let rng = &mut Rng::with_seed(11);
    for _ in 0..200 {
        // A bit flip, like a finite word, can turn a difference in rounding into a large one.
        let settings = Settings {
            word_length: WordLength::FULL,
            pattern: Pattern::Random,
            ..random_settings(rng)
        };
        let input = noise(rng, 1.0, 2000);
        let expected = play(&mut engine(settings), &input);
        for set in InstructionSet::available() {
            assert!(
                distance(&play(&mut engine(settings).with_instructions(set), &input), &expected)
                    < 1e-4,
                "{set}, {settings:?}"
            );
        }
    }
}

#[test]
fn a_bad_sample_counts_as_silence() {
    let rng = &mut Rng::with_seed(12);
    for _ in 0..50 {
        let (settings, mut good) = (random_settings(rng), noise(rng, 0.5, 1000));
        let mut bad = good.clone();
        for sample in [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, 1e30, -2000.0, 1e-40] {
            let at = rng.usize(..1000);
            (good[at], bad[at]) = (0.0, sample);
        }
        assert_eq!(play(&mut engine(settings), &bad), play(&mut engine(settings), &good));
    }
}

#[test]
fn wild_settings_and_transports_give_finite_output() {
    let input = sine(440.0, 0.5, 2000, RATE);
    for wild in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, -1.0, 0.0, 1e300, 1e-300] {
        for timing in [Timing::Hz(wild), Timing::Beats(wild)] {
            let [drive_db, mix, output_db] = [wild as f32; 3];
            let mut engine = engine(Settings {
                mode: Mode::Raw,
                clock_hz: Some(wild),
                error: wild,
                timing,
                drive_db,
                mix,
                output_db,
                ..Settings::default()
            });
            engine.inject(wild);
            engine.follow(Transport {
                tempo_bpm: Some(wild),
                position_beats: Some(wild),
                loop_beats: Some((wild, 1e-3)),
            });
            assert!(peak(&play(&mut engine, &input)) < 16.0, "{wild}");
        }
    }
}

#[test]
fn the_output_is_true_zero_after_any_finite_tail() {
    let rng = &mut Rng::with_seed(13);
    let mut finite = 0;
    for _ in 0..400 {
        let settings = Settings { timing: Timing::Manual, ..random_settings(rng) };
        let mut engine = Engine::new(8000.0, 1, settings).unwrap();
        engine.inject(1.0);
        play(&mut engine, &noise(rng, 1000.0, 500));
        if let Some(tail) = engine.tail_frames() {
            finite += 1;
            assert_eq!(
                peak(&silence(&mut engine, tail as usize + 500)[tail as usize..]),
                0.0,
                "{settings:?}"
            );
        }
    }
    assert!(finite > 120);
}

#[test]
fn a_rate_or_channel_count_out_of_range_is_named() {
    let error = |rate, channels| {
        Engine::new(rate, channels, Settings::default()).err().unwrap().to_string()
    };
    assert_eq!(
        error(f64::NAN, 2),
        "the sample rate is NaN Hz, and must be from 1000 to 3072000 Hz"
    );
    assert_eq!(error(RATE, 9), "there are 9 channels, and there must be 1 to 8");
}
