//! The injector and the listening modes, through the engine.

use fastrand::Rng;
use figure_four_dsp::*;

use crate::support::*;

fn fig2() -> Settings {
    linear(Circuit::Fig2, Mode::Clean, 4)
}

fn offsets_after_faults(settings: Settings, count: usize) -> Vec<f64> {
    let mut engine = engine(settings);
    let mut fault = |_| {
        engine.inject(1.0);
        let heard = silence(&mut engine, 200)[199];
        assert!((f64::from(heard) - engine.offset()).abs() < 1e-6);
        engine.offset()
    };
    (0..count).map(&mut fault).collect()
}

/// The input frames of the faults while `blocks` play. Raw Fig. 3 at N = 1 makes each a lone spike.
fn fault_frames(timing: Timing, blocks: impl Iterator<Item = (usize, Transport)>) -> Vec<usize> {
    let mut engine = engine(Settings { timing, ..linear(Circuit::Fig3, Mode::Raw, 1) });
    let mut output = Vec::new();
    for (frames, transport) in blocks {
        engine.follow(transport);
        output.extend(silence(&mut engine, frames));
    }
    engine.set(linear(Circuit::Fig3, Mode::Raw, 1));
    output.extend(silence(&mut engine, LATENCY_FRAMES));
    (0..output.len() - LATENCY_FRAMES)
        .filter(|frame| output[frame + LATENCY_FRAMES] > 0.2)
        .collect()
}

fn playing(bpm: f64, beats: f64) -> Transport {
    Transport { tempo_bpm: Some(bpm), position_beats: Some(beats), loop_beats: None }
}

#[test]
fn the_patterns_do_what_they_say_and_full_stops_at_one() {
    assert_eq!(
        offsets_after_faults(Settings { error: 0.375, ..fig2() }, 4),
        [0.375, 0.75, 1.0, 1.0]
    );
    assert_eq!(
        offsets_after_faults(Settings { pattern: Pattern::Alternate, ..fig2() }, 3),
        [0.25, 0.0, 0.25]
    );
    assert_eq!(
        offsets_after_faults(Settings { pattern: Pattern::BitFlip, error: 0.1, ..fig2() }, 3),
        [0.125, 0.0, 0.125]
    );

    let offsets =
        offsets_after_faults(Settings { pattern: Pattern::Random, error: 0.01, ..fig2() }, 2001);
    let sizes: Vec<f64> = offsets.windows(2).map(|pair| (pair[1] - pair[0]) / 0.01).collect();
    for quarter in [-1.0, -0.5, 0.0, 0.5] {
        let count = sizes.iter().filter(|size| (quarter..quarter + 0.5).contains(*size)).count();
        assert!((440..560).contains(&count), "{count} of 2000 from {quarter}");
    }
    assert!(sizes.iter().all(|size| size.abs() <= 1.0));
}

#[test]
fn a_fault_comes_out_with_the_audio_of_its_frame_and_clear_removes_it() {
    for mode in Mode::ALL {
        let mut engine = engine(linear(Circuit::Fig2, mode, 16));
        silence(&mut engine, 77);
        engine.inject(0.5);
        let up = silence(&mut engine, 300);
        engine.clear();
        let down = silence(&mut engine, 300);
        for step in [&up, &down] {
            assert!((step[LATENCY_FRAMES] - 0.0625).abs() < 0.006, "{mode:?}");
        }
        assert!((up[299] - 0.125).abs() < 1e-6 && down[299] == 0.0);
    }
}

#[test]
fn the_rate_is_kept_to_the_frame() {
    let frames = fault_frames(Timing::Hz(777.0), [(48_010, Transport::default())].into_iter());
    assert_eq!(frames.len(), 777);
    assert!(
        frames
            .iter()
            .zip(1..)
            .all(|(&frame, k)| (frame as f64 - f64::from(k) * RATE / 777.0).abs() <= 1.0)
    );
}

#[test]
fn synced_faults_fall_on_the_first_frame_at_or_after_each_line() {
    for (bpm, spacing, start, block) in
        [(120.0, 0.25, 0.0, 500), (133.7, 1.0 / 6.0, -1.3, 37), (90.0, 0.375, 1e5, 4096)]
    {
        let per_frame = bpm / 60.0 / RATE;
        let blocks = (0..100_000 / block)
            .map(|k| (block, playing(bpm, start + (k * block) as f64 * per_frame)));
        let lines = ((start / spacing).ceil() as i64..)
            .map(|line| ((line as f64 * spacing - start) / per_frame - 1e-4).ceil() as usize);
        let expected: Vec<usize> =
            lines.take_while(|&frame| frame < 100_000 / block * block).collect();
        assert_eq!(fault_frames(Timing::Beats(spacing), blocks), expected);
    }
}

#[test]
fn the_grid_follows_jumps_and_tempo_changes_and_runs_free_when_stopped() {
    let stopped = Transport { tempo_bpm: Some(240.0), ..Transport::default() };
    let blocks = [
        (30_000, playing(120.0, 0.0)),
        (12_000, playing(120.0, 7.75)),
        (48_000, playing(60.0, 8.25)),
        (22_000, stopped),
    ];
    assert_eq!(
        fault_frames(Timing::Beats(1.0), blocks.into_iter()),
        [0, 24_000, 36_000, 78_000, 99_000, 111_000]
    );
}

#[test]
fn a_loop_that_ends_inside_a_block_restarts_the_grid_once() {
    // A loop of 1.5 beats is 36,000 frames, which blocks of 700 do not divide.
    let block = |k: usize| {
        let beats = 0.5 + (k * 700 % 36_000) as f64 / 24_000.0;
        (700, Transport { loop_beats: Some((0.5, 2.0)), ..playing(120.0, beats) })
    };
    assert_eq!(fault_frames(Timing::Beats(1.0), (0..160).map(block)), [12_000, 48_000, 84_000]);
    assert_eq!(
        fault_frames(Timing::Beats(0.5), (0..160).map(block)),
        (0..10).map(|k| k * 12_000).collect::<Vec<_>>()
    );
}

#[test]
fn listen_to_error_is_the_difference_from_a_faultless_circuit_and_delta_from_the_dry_signal() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..100 {
        let input = noise(rng, 0.3, 3000);
        let output = Settings {
            listen: Listen::Output,
            bypass: false,
            output_db: 0.0,
            error: 0.1,
            mix: 1.0,
            ..plain_settings(rng)
        };
        // A finite word is compared with straight lines, which Full draws only at a low N.
        let highest_n = if output.shape == Shape::Soft { 1 } else { 4 };
        let output = match output.word_length != WordLength::FULL && output.mode != Mode::Raw {
            true => Settings { factor: factor(rng.usize(1..=highest_n)), ..output },
            false => output,
        };
        let faultless = Settings { error: 0.0, word_length: WordLength::FULL, ..output };
        let render = |settings| play(&mut engine(settings), &input);
        // The DC guard and a low clock change the dry signal that Delta takes away.
        let plain = Settings { dc_guard: false, clock_hz: None, ..output };
        for (listen, output, reference) in [
            (Listen::Error, output, faultless),
            (Listen::Delta, plain, Settings { mix: 0.0, ..plain }),
        ] {
            let mix = rng.f32();
            let difference: Vec<f32> = render(Settings { mix, ..output })
                .iter()
                .zip(render(reference))
                .map(|(mixed, reference)| mixed - mix * reference)
                .collect();
            let heard = render(Settings { listen, mix, ..output });
            assert!(distance(&heard, &difference) < 2e-5, "{listen:?}, {output:?}");
        }
        assert_eq!(peak(&render(Settings { listen: Listen::Error, ..faultless })), 0.0);
    }
}
