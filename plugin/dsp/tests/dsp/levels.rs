//! No move, and no set of moves at once, is much louder on its way than at its ends.

use fastrand::Rng;
use figure_four_dsp::*;

use crate::support::*;

type Change = fn(&mut Engine, Settings);
const CHANGES: [Change; 2] = [Engine::set, Engine::load];

/// Random settings without what is loud by design: faults, truncation, Bias and Delta.
fn orderly_settings(rng: &mut Rng) -> Settings {
    Settings {
        error: 0.0,
        divider: Divider::Exact,
        bias: 0.0,
        listen: pick(rng, &[Listen::Output, Listen::Output, Listen::Error]),
        clock_hz: rng.bool().then(|| 5000.0 + 30_000.0 * rng.f64()),
        output_db: 36.0 * rng.f32() - 24.0,
        mix: (2.0 * rng.f32() - 0.3).clamp(0.0, 1.0),
        bypass: rng.u8(..4) == 0,
        ..random_settings(rng)
    }
}

/// `from`, with a few or with most of its fields taken from `to`.
fn jump(rng: &mut Rng, mut from: Settings, to: Settings) -> Settings {
    let one_in = pick(rng, &[1, 2, 6, 12]);
    macro_rules! sometimes {
        ($($field:ident),*) => { $(if rng.u8(..one_in) == 0 { from.$field = to.$field; })* };
    }
    sometimes!(circuit, factor, mode, clock_hz, word_length, shape, drive_db, auto_gain, dc_guard);
    sometimes!(listen, mix, output_db, bypass, ceiling_db, true_peak, phase, knee, emphasis_db);
    sometimes!(release_ms, unity_gain);
    from
}

/// By how many decibels the way from one sound to another passes the louder of the two.
fn burst_db(from: Settings, steps: &[(Change, Settings)], hz: f64, level: f64) -> f64 {
    let tone = sine(hz, level, 14_400, RATE);
    let (first, second) = tone.split_at(7200);
    let steady = |settings| peak(&play(&mut engine(settings), first)[4800..]);
    let ends = steps.iter().map(|step| steady(step.1)).fold(steady(from), f64::max);
    let mut engine = engine(from);
    play(&mut engine, first);
    let mut heard = Vec::new();
    for (change, settings) in steps {
        change(&mut engine, *settings);
        heard.extend(play(&mut engine, &second[heard.len()..][..8]));
    }
    heard.extend(play(&mut engine, &second[heard.len()..]));
    db(peak(&heard) / ends.max(1e-4))
}

#[test]
fn any_set_of_parameters_can_jump_at_once_within_3_db_of_the_louder_end() {
    let mut bursts = Vec::new();
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let (from, other) = (orderly_settings(rng), orderly_settings(rng));
        let step = (pick(rng, &CHANGES), jump(rng, from, other));
        let (hz, level) = (pick(rng, &[80.0, 500.0, 2100.0]), pick(rng, &[0.02, 0.15, 0.8]));
        let over = burst_db(from, &[step], hz, level);
        if over > 3.0 {
            bursts.push(format!(
                "{over:.1} dB, seed {seed}, {hz} Hz at {level}:\n{from:?}\n{:?}",
                step.1
            ));
        }
    }
    assert!(
        bursts.is_empty(),
        "{} bursts, such as {}",
        bursts.len(),
        bursts[..bursts.len().min(6)].join("\n")
    );
}

#[test]
fn a_second_jump_does_not_unmask_one_that_is_still_on_its_way() {
    let plain = Settings { drive_db: 0.0, auto_gain: false, ..Settings::default() };
    let hidden = Settings { drive_db: 30.0, bypass: true, ..plain };
    let lifted = Settings { drive_db: 30.0, unity_gain: true, output_db: 12.0, ..plain };
    let lowered = Settings { output_db: -24.0, ..lifted };
    for (from, first, second) in [
        (hidden, Settings { drive_db: 0.0, ..hidden }, plain),
        (lifted, lowered, Settings { unity_gain: false, ..lowered }),
    ] {
        let over = burst_db(from, &[(Engine::set, first), (Engine::set, second)], 500.0, 0.02);
        assert!(over < 0.5, "{over:.1} dB on the way to {second:?}");
    }
}

#[test]
fn output_that_rises_while_the_ceiling_falls_stays_within_half_a_decibel() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..200 {
        let (output_db, [rise, fall]) =
            (-12.0 * rng.f32(), [0; 2].map(|_| 12.0 * rng.f32().powi(3)));
        let ceiling_db = rng.bool().then_some((output_db + fall).min(0.0));
        let from = Settings { output_db, ceiling_db, ..linear(Circuit::Fig4, Mode::Clean, 4) };
        let to = Settings { output_db: output_db + rise, ceiling_db: Some(output_db), ..from };
        let over = burst_db(from, &[(pick(rng, &CHANGES), to)], 1000.0, 1.0);
        assert!(over <= 0.5, "{over:.2} dB from {from:?} to {to:?}");
    }
}

#[test]
fn a_falling_ceiling_does_not_tick() {
    let rng = &mut Rng::with_seed(2);
    for hz in [50.0, 110.0, 220.0, 440.0] {
        let tone = sine(hz, 0.9, 24_000, RATE);
        for (high, low) in
            [(Some(0.0), -6.0), (Some(-1.0), -3.0), (Some(-3.0), -24.0), (None, -9.0)]
        {
            let plain = linear(Circuit::Fig4, Mode::Clean, 4);
            let from = Settings { ceiling_db: high, release_ms: Some(100.0), ..plain };
            let (mut engine, (first, second)) =
                (engine(from), tone.split_at(rng.usize(12_000..13_000)));
            let mut heard = play(&mut engine, first);
            engine.set(Settings { ceiling_db: Some(low), ..from });
            heard.extend(play(&mut engine, second));
            let tick = db(peak_above(2000.0, &heard));
            assert!(tick < -55.0, "{tick:.0} dBFS at {hz} Hz, from {high:?} to {low}");
        }
    }
}

/// The peak of what lies above a frequency in the middle of some samples.
fn peak_above(hz: f64, samples: &[f32]) -> f64 {
    let len = samples.len();
    let hann = |at: usize| (std::f32::consts::PI * at as f32 / len as f32).sin().powi(2);
    let windowed: Vec<f32> = samples.iter().enumerate().map(|(at, x)| x * hann(at)).collect();
    let mut bins = spectrum(&windowed);
    bins[..(hz / RATE * len as f64) as usize].fill(Default::default());
    let fft = realfft::RealFftPlanner::new().plan_fft_inverse(len);
    let mut high = fft.make_output_vec();
    fft.process(&mut bins, &mut high).unwrap();
    high.iter().fold(0.0, |peak, x| x.abs().max(peak)) / len as f64
}

/// Fig. 2 behind the DC guard, long after one fault of half of full scale.
fn damaged(settings: Settings) -> (Engine, Settings) {
    let fig2 =
        Settings { circuit: Circuit::Fig2, dc_guard: true, error: 0.5, bypass: false, ..settings };
    let fig2 = Settings { timing: Timing::Manual, pattern: Pattern::Positive, ..fig2 };
    let mut engine = engine(fig2);
    engine.inject(1.0);
    silence(&mut engine, 24_000);
    (engine, fig2)
}

#[test]
fn clear_makes_no_thump_behind_the_dc_guard() {
    for mode in Mode::ALL {
        let (mut engine, _) = damaged(Settings { mode, ..Settings::default() });
        engine.clear();
        let thump = db(peak(&silence(&mut engine, 9600)));
        assert!(thump < -60.0 && engine.offset() == 0.0, "{mode:?}: {thump:.0} dBFS");
    }
}

#[test]
fn a_jump_under_a_standing_offset_makes_no_thump_behind_the_dc_guard() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (mut engine, from) = damaged(Settings { output_db: 0.0, ..orderly_settings(rng) });
        let Settings { shape, drive_db, emphasis_db, mode, .. } = orderly_settings(rng);
        let to = Settings { shape, drive_db, emphasis_db, mode, output_db: -12.0, ..from };
        pick(rng, &CHANGES)(
            &mut engine,
            Settings { factor: factor(1 + from.factor.get() % 64), ..to },
        );
        let thump = db(peak(&silence(&mut engine, 9600)));
        assert!(thump < -60.0, "seed {seed}: {thump:.0} dBFS from {from:?} to {to:?}");
    }
}

#[test]
fn inject_and_clear_on_one_frame_act_in_their_order() {
    for dc_guard in [false, true] {
        let mut engine = engine(Settings { dc_guard, ..linear(Circuit::Fig2, Mode::Clean, 4) });
        for (presses, offset) in
            [("i", 0.25), ("ic", 0.0), ("ic", 0.0), ("ii", 0.5), ("ci", 0.25), ("ici", 0.25)]
        {
            for press in presses.chars() {
                if press == 'i' { engine.inject(1.0) } else { engine.clear() }
            }
            silence(&mut engine, 2000);
            assert_eq!(engine.offset(), offset, "{presses}, DC guard {dc_guard}");
        }
    }
}

#[test]
fn release_has_recovered_by_the_end_of_the_tail() {
    for release_ms in [None, Some(10.0), Some(300.0), Some(1000.0)] {
        let settings = Settings {
            ceiling_db: Some(-24.0),
            release_ms,
            output_db: 12.0,
            ..Settings::default()
        };
        let [mut rested, mut fresh] = [0; 2].map(|_| Engine::new(8000.0, 1, settings).unwrap());
        play(&mut rested, &sine(500.0, 1.0, 800, 8000.0));
        let tail = rested.tail_frames().unwrap();
        silence(&mut rested, tail as usize);
        let phrase = sine(500.0, 0.005, 800, 8000.0);
        assert!(
            distance(&play(&mut rested, &phrase), &play(&mut fresh, &phrase)) < 1e-7,
            "{release_ms:?}"
        );
    }
}

#[test]
fn a_short_word_is_no_louder_by_default() {
    let quiet = noise(&mut Rng::with_seed(3), 0.03, 48_000);
    for (circuit, n, word) in [(Circuit::Fig2, 4, 16), (Circuit::Fig4, 64, 8)] {
        let settings =
            Settings { circuit, factor: factor(n), word_length: bits(word), ..Settings::default() };
        let [short, full] =
            [settings, Settings::default()].map(|it| peak(&play(&mut engine(it), &quiet)));
        assert!(db(short / full) < 3.0, "{circuit:?}: {:.1} dB", db(short / full));
    }
}
