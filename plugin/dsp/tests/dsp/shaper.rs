//! The curves, Auto Gain and aliasing.

use figure_four_dsp::*;

use crate::support::*;

fn shaped(shape: Shape, drive_db: f32, mode: Mode, n: usize) -> Settings {
    Settings { shape, drive_db, auto_gain: false, ..linear(Circuit::Fig4, mode, n) }
}

#[test]
fn every_instruction_set_draws_each_curve_within_1e_4() {
    type Curve = fn(f64) -> f64;
    let curves: [(Shape, Curve); 4] = [
        (Shape::Off, |x| x / 10.0),
        (Shape::Soft, f64::tanh),
        (Shape::Hard, |x| x.clamp(-1.0, 1.0)),
        (Shape::Fold, f64::sin),
    ];
    for set in InstructionSet::available() {
        for ((shape, curve), word_length) in curves
            .into_iter()
            .flat_map(|curve| [WordLength::FULL, bits(24)].map(|word| (curve, word)))
        {
            let mut engine =
                engine(Settings { word_length, ..shaped(shape, 20.0, Mode::Clean, 3) })
                    .with_instructions(set);
            for x in (-1500..=1500).map(|step| f64::from(step) / 1000.0) {
                let y = play(&mut engine, &[x as f32; 200])[199];
                assert!(
                    (f64::from(y) - curve(10.0 * word_length.clip(x))).abs() < 1e-4,
                    "{set}, {shape:?}, {x}"
                );
            }
        }
    }
}

#[test]
fn auto_gain_keeps_the_rms_of_a_sine_at_minus_12_dbfs() {
    for (shape, drive_db) in Shape::ALL
        .into_iter()
        .flat_map(|shape| (0..=40).map(move |step| (shape, 0.9 * step as f32)))
    {
        let settings = Settings { auto_gain: true, ..shaped(shape, drive_db, Mode::Clean, 4) };
        let power: f64 = lines(settings, 100, 0.2512, RATE).iter().map(|line| line * line).sum();
        assert!(db(power.sqrt() / 0.2512).abs() < 0.05, "{shape:?}, {drive_db} dB");
    }
}

#[test]
fn aliasing_falls_from_raw_to_clean_to_ultra_and_with_every_doubling_of_n() {
    let limits = [
        (Mode::Raw, 4, [-68.0, -45.0, -29.0]),
        (Mode::Clean, 4, [-92.0, -70.0, -64.0]),
        (Mode::Clean, 16, [-116.0, -96.0, -84.0]),
        (Mode::Ultra, 16, [-127.0, -106.0, -96.0]),
        (Mode::Ultra, 32, [-135.0, -120.0, -109.0]),
        // 4990 Hz measures −127.8 dB with AVX2. The rest is margin for other processors' rounding.
        (Mode::Ultra, 64, [-137.0, -126.0, -114.0]),
    ];
    for (mode, n, limits) in limits {
        for (hz, limit) in [1010, 4990, 10_010].into_iter().zip(limits) {
            let aliasing = aliasing_db(shaped(Shape::Hard, 12.0, mode, n), hz);
            assert!(aliasing < limit, "{mode:?}, {hz} Hz: {aliasing} dB");
        }
    }
}

#[test]
fn with_its_parabola_every_circuit_is_flat_and_on_time() {
    let mut impulse = vec![0.0; 1024];
    impulse[0] = 0.5;
    for (circuit, mode) in
        Circuit::ALL.into_iter().flat_map(|c| [Mode::Clean, Mode::Ultra].map(|m| (c, m)))
    {
        for (n, phase) in
            (5..=64).flat_map(|n| [Phase::Linear, Phase::Minimum].map(|phase| (n, phase)))
        {
            // Below its corner, Hard is a line with a parabola and Off is one without.
            let [curved, straight] = [Shape::Hard, Shape::Off].map(|shape| {
                let mut settings = Settings { circuit, ..shaped(shape, 0.0, mode, n) };
                settings.phase = phase;
                spectrum(&play(&mut engine(settings), &impulse))
            });
            let limit = if phase == Phase::Linear { 2e-5 } else { 5e-4 };
            for (curved, straight) in curved.iter().zip(&straight).take(465) {
                let error = (curved / straight - 1.0).norm();
                assert!(error < limit, "{circuit:?}, {mode:?}, N = {n}, {phase:?}: {error}");
            }
        }
    }
}

#[test]
fn the_parabola_leaves_each_fault_as_it_was() {
    for (circuit, mode) in
        Circuit::ALL.into_iter().flat_map(|c| [Mode::Clean, Mode::Ultra].map(|m| (c, m)))
    {
        for n in [5, 8, 33] {
            let [curved, straight] = [Shape::Hard, Shape::Off].map(|shape| {
                let mut engine = engine(Settings { circuit, ..shaped(shape, 0.0, mode, n) });
                engine.inject(1.0);
                silence(&mut engine, 300)
            });
            assert!(peak(&straight) > 1e-4);
            assert!(distance(&curved, &straight) < 2e-7, "{circuit:?}, {mode:?}, N = {n}");
        }
    }
}

#[test]
fn unity_gain_keeps_what_is_not_clipped_while_drive_moves_and_cuts_at_minus_drive() {
    let rng = &mut fastrand::Rng::with_seed(4);
    let quiet = sine(1000.0, 1e-3, 2400, RATE);
    for (shape, mode) in
        Shape::ALL.into_iter().flat_map(|shape| Mode::ALL.map(|mode| (shape, mode)))
    {
        let (auto_gain, knee) = (rng.bool(), pick(rng, &[0.0, 0.3]));
        let plain = linear(Circuit::Fig4, mode, 8);
        let unity = Settings { shape, unity_gain: true, auto_gain, knee, ..plain };
        let [mut moved, mut still] = [unity, plain].map(engine);
        for drive_db in [0.0, 36.0, 9.0, 17.0] {
            moved.set(Settings { drive_db, ..unity });
            let error = distance(&play(&mut moved, &quiet), &play(&mut still, &quiet));
            assert!(db(1.0 + error / 1e-3) < 0.02, "{unity:?} to {drive_db} dB");
        }
        if shape == Shape::Hard {
            assert!((db(play(&mut moved, &[1.0; 400])[399].into()) + 17.0).abs() < 0.01);
        }
    }
}
