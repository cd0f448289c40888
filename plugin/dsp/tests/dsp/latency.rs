//! Changes of latency in mid-play, for a host that does not restart the engine.

use fastrand::Rng;
use figure_four_dsp::*;

use crate::support::*;

#[test]
fn a_new_latency_arrives_without_a_click_a_gap_or_a_thump_and_keeps_the_offset() {
    let rng = &mut Rng::with_seed(1);
    let input = sine(50.0, 0.25, 48_000, RATE);
    let mut settings = Settings { dc_guard: true, ..linear(Circuit::Fig2, Mode::Clean, 4) };
    let mut engine = engine(settings);
    engine.inject(1.0);
    let mut output = play(&mut engine, &input);
    for longest in [50, 1000, 4000] {
        let start = output.len();
        while output.len() < start + 48_000 {
            let at = output.len() - start;
            if at < 36_000 {
                randomise_latency(rng, &mut settings);
                engine.set(settings);
            }
            output.extend(play(&mut engine, &input[at..48_000.min(at + rng.usize(1..longest))]));
        }
        assert_eq!(engine.offset(), 0.25);
        let mut unswitched = crate::support::engine(settings);
        let expected = play(&mut unswitched, &input);
        assert!(distance(&output[start + 47_000..], &expected[47_000..]) < 1e-4);
    }
    let heard = &output[48_000..];
    // The sine moves by up to 0.0017 a frame, and a fade to its opposite would add 0.0011.
    let step = distance(heard, &heard[1..]);
    assert!(step < 0.0028, "{step}");
    assert!(heard.chunks(960).all(|cycle| (0.13..0.29).contains(&peak(cycle))));
}

#[test]
fn faults_carry_on_in_their_sequence_through_a_new_latency() {
    let mut settings = Settings {
        error: 0.01,
        timing: Timing::Hz(500.0),
        pattern: Pattern::Random,
        ..linear(Circuit::Fig2, Mode::Clean, 4)
    };
    let [mut steady, mut switched] = [engine(settings), engine(settings)];
    let rng = &mut Rng::with_seed(2);
    for _ in 0..20 {
        randomise_latency(rng, &mut settings);
        switched.set(settings);
        let frames = rng.usize(1..3000);
        silence(&mut steady, frames);
        silence(&mut switched, frames);
    }
    for engine in [&mut steady, &mut switched] {
        engine.set(Settings { timing: Timing::Manual, ..settings });
        silence(engine, 200);
    }
    assert_eq!(switched.fault_count(), steady.fault_count());
    assert_eq!(switched.offset(), steady.offset());
}
