//! Knee, Bias, Emphasis and Divider.

use fastrand::Rng;
use figure_four_dsp::*;

use crate::support::*;

fn bent(shape: Shape, drive_db: f32, bias: f32, knee: f32) -> Settings {
    let mut settings =
        Settings { shape, drive_db, auto_gain: false, ..linear(Circuit::Fig4, Mode::Clean, 4) };
    (settings.bias, settings.knee) = (bias, knee);
    settings
}

#[test]
fn a_steady_input_meets_the_curve_with_its_knee_and_bias() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..300 {
        let (shape, bias, k) = (pick(rng, &Shape::ALL[1..]), 2.0 * rng.f32() - 1.0, rng.f32());
        let curve = |x: f32| match (shape, x.abs()) {
            (Shape::Hard, size) if size <= 1.0 - k => x,
            (Shape::Hard, size) if size >= 1.0 + k => x.signum(),
            (Shape::Hard, size) => x.signum() * (1.0 - (1.0 + k - size).powi(2) / (4.0 * k)),
            _ => shape.apply(x),
        };
        let mut settings = bent(shape, 20.0 * 2f32.log10(), bias, k);
        let Settings { mode, factor, clock_hz, .. } = plain_settings(rng);
        (settings.mode, settings.factor) = (mode, factor);
        settings.clock_hz = clock_hz.map(|hz| hz.max(2000.0));
        settings.word_length = pick(rng, &[WordLength::FULL, bits(24)]);
        let mut engine =
            engine(settings).with_instructions(pick(rng, &InstructionSet::available()));
        for x in noise(rng, 1.0, 20) {
            let expected = curve(2.0 * (x + bias)) - curve(2.0 * bias);
            assert!((settings.curve(x) - expected).abs() < 1e-5);
            let heard = play(&mut engine, &[x; 300])[299];
            assert!((heard - expected).abs() < 2e-4, "{settings:?}");
        }
    }
}

#[test]
fn silence_stays_true_zero_under_any_bias_even_while_it_moves() {
    let rng = &mut Rng::with_seed(2);
    for set in InstructionSet::available() {
        let mut engine = engine(Settings::default()).with_instructions(set);
        for _ in 0..100 {
            let mut settings = random_settings(rng);
            settings.error = 0.0;
            for _ in 0..3 {
                (settings.bias, settings.drive_db) = (2.0 * rng.f32() - 1.0, 36.0 * rng.f32());
                engine.set(settings);
                assert_eq!(peak(&silence(&mut engine, 1200)), 0.0, "{set}, {settings:?}");
            }
        }
    }
}

#[test]
fn bias_makes_the_tone_of_the_same_offset_in_fig2() {
    let input = sine(220.0, 0.25, 4800, RATE);
    for shape in [Shape::Soft, Shape::Hard, Shape::Fold] {
        let mut settings = bent(shape, 9.0, 0.0, 0.0);
        settings.circuit = Circuit::Fig2;
        let mut faulted = engine(settings);
        faulted.inject(1.0);
        let dc = settings.curve(0.25);
        let expected: Vec<f32> = play(&mut faulted, &input).iter().map(|x| x - dc).collect();
        let biased = play(&mut engine(bent(shape, 9.0, 0.25, 0.0)), &input);
        assert!(distance(&biased[200..], &expected[200..]) < 1e-4);
    }
}

#[test]
fn auto_gain_allows_for_knee_and_bias_but_takes_no_full_scale_input_past_6_db() {
    for (shape, drive_db, bias, knee) in [
        (Shape::Hard, 12.0, 0.0, 1.0),
        (Shape::Hard, 20.0, -0.2, 0.3),
        (Shape::Soft, 6.0, 0.45, 0.0),
        (Shape::Soft, 30.0, 0.1, 0.0),
        (Shape::Fold, 15.0, 0.7, 0.0),
    ] {
        let mut settings = bent(shape, drive_db, bias, knee);
        settings.auto_gain = true;
        let lines = lines(settings, 100, 0.2512, RATE);
        let power: f64 = lines[1..].iter().map(|line| line * line).sum();
        assert!(db(power.sqrt() / 0.2512).abs() < 0.05, "{settings:?}");
    }
    let rng = &mut Rng::with_seed(6);
    for _ in 0..1000 {
        let mut settings =
            bent(pick(rng, &Shape::ALL), 36.0 * rng.f32(), 2.0 * rng.f32() - 1.0, rng.f32());
        settings.auto_gain = true;
        let outputs = (-20..=20).map(|step| settings.makeup() * settings.curve(step as f32 / 20.0));
        assert!(peak(&outputs.collect::<Vec<_>>()) < 2.0001, "{settings:?}");
    }
}

#[test]
fn a_glide_is_smooth_and_ends_on_the_sound_of_its_target() {
    let rng = &mut Rng::with_seed(3);
    let input = sine(100.0, 0.25, 4800, RATE);
    for shape in [Shape::Soft, Shape::Hard] {
        let mut settings = bent(shape, 6.0, 0.0, 0.0);
        settings.auto_gain = true;
        let (mut engine, mut heard, mut own_step) = (engine(settings), Vec::new(), 0.0);
        for _ in 0..40 {
            (settings.bias, settings.knee) = (pick(rng, &[-0.4, 0.0, 0.3]), pick(rng, &[0.0, 1.0]));
            settings.emphasis_db = pick(rng, &[-12.0, 0.0, 12.0]);
            settings.ceiling_db = pick(rng, &[None, Some(-24.0), Some(-14.0)]);
            engine.set(settings);
            let output = play(&mut engine, &input);
            let expected = play(&mut crate::support::engine(settings), &input);
            assert!(distance(&output[4500..], &expected[4500..]) < 2e-3, "{settings:?}");
            own_step = distance(&expected[2400..], &expected[2401..]).max(own_step);
            heard.extend(output);
        }
        let step = distance(&heard[500..], &heard[501..]);
        assert!(step < 1.5 * own_step, "{shape:?}: {step} against {own_step} at rest");
    }
}

#[test]
fn emphasis_gives_the_shaper_a_first_order_tilt_about_1_khz() {
    for emphasis_db in [-12.0, 5.0, 12.0] {
        for hz in [20.0, 300.0, 1000.0, 3000.0, 15_000.0] {
            let mut settings = bent(Shape::Hard, 0.0, 0.0, 0.0);
            settings.emphasis_db = emphasis_db;
            let (mut engine, input) = (engine(settings), sine(hz, 0.25, 9600, RATE));
            engine.watch(true);
            play(&mut engine, &input);
            engine.take_levels();
            play(&mut engine, &input);
            let treble = 10f64.powf(f64::from(emphasis_db) / 40.0);
            let expected = (treble * hz).hypot(1000.0) / hz.hypot(treble * 1000.0);
            let measured = f64::from(engine.take_levels().shaper_peak) / 0.25;
            assert!(db(measured / expected).abs() < 0.25, "{emphasis_db} dB, {hz} Hz");
        }
    }
}

#[test]
fn emphasis_is_undone_even_while_it_moves() {
    let rng = &mut Rng::with_seed(4);
    let input = sine(700.0, 0.5, 50_000, RATE);
    let mut settings = bent(Shape::Off, 0.0, 0.0, 0.0);
    let (mut engine, mut output) = (engine(settings), Vec::new());
    for block in input.chunks(1250) {
        settings.emphasis_db = pick(rng, &[-12.0, 0.0, 3.0, 12.0]);
        engine.set(settings);
        output.extend(play(&mut engine, block));
    }
    assert!(db(distance(&output[500 + LATENCY_FRAMES..], &input[500..])) < -70.0);
}

#[test]
fn an_exact_divider_makes_every_circuit_sound_like_fig3_and_never_drift() {
    let rng = &mut Rng::with_seed(5);
    for _ in 0..100 {
        let settings =
            Settings { word_length: bits(rng.u32(8..=24)), error: 0.0, ..plain_settings(rng) };
        let input = noise(rng, 0.5, 3000);
        let [fig2, fig3, fig4] = [Circuit::Fig2, Circuit::Fig3, Circuit::Fig4].map(|circuit| {
            let mut engine = engine(Settings { circuit, divider: Divider::Exact, ..settings });
            (play(&mut engine, &input), engine.offset())
        });
        assert!(fig2 == fig3 && fig4 == fig3, "{settings:?}");
        assert_eq!(fig2.1, 0.0);
    }
}
