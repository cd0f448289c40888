//! The curves, Auto Gain and aliasing.

use figure_four_dsp::*;

use crate::support::*;

fn shaped(shape: Shape, drive_db: f32, mode: Mode, n: usize) -> Settings {
    Settings {
        shape,
        drive_db,
        auto_gain: false,
        ..linear(Circuit::Fig4, mode, n)
    }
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
            let mut engine = engine(Settings {
                word_length,
                ..shaped(shape, 20.0, Mode::Clean, 3)
            })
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
        let settings = Settings {
            auto_gain: true,
            ..shaped(shape, drive_db, Mode::Clean, 4)
        };
        let power: f64 = lines(settings, 100, 0.2512, RATE)
            .iter()
            .map(|line| line * line)
            .sum();
        assert!(
            db(power.sqrt() / 0.2512).abs() < 0.05,
            "{shape:?}, {drive_db} dB"
        );
    }
}

#[test]
fn aliasing_falls_from_raw_to_clean_to_ultra() {
    let limits = [
        (Mode::Raw, 4, [-68.0, -45.0, -29.0]),
        (Mode::Clean, 4, [-92.0, -70.0, -64.0]),
        (Mode::Ultra, 16, [-125.0, -104.0, -90.0]),
    ];
    for (mode, n, limits) in limits {
        for (hz, limit) in [1010, 4990, 10_010].into_iter().zip(limits) {
            let aliasing = aliasing_db(shaped(Shape::Hard, 12.0, mode, n), hz);
            assert!(aliasing < limit, "{mode:?}, {hz} Hz: {aliasing} dB");
        }
    }
}
