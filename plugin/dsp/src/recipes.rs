//! Derives the numbers that are written out in the source, and holds the source to them.
//!
//! `cargo test -p figure-four-dsp --lib recipes -- --nocapture` prints them.

use std::f64::consts::{PI, TAU};

use crate::Shape;
use crate::filter::design::{KAISER_BETAS, PASSBAND, TAPS_2X, TAPS_4X, TAPS_8X, halfband};
use crate::shape::{Curve, Sine, Tanh};

/// A half-band's least loss from `1/2 − edge` to `1/2` of the high rate. Its passband error mirrors
/// that.
fn rejection_db(taps: &[f32], edge: f64) -> f64 {
    let gain = |step: i32| {
        let f = 0.5 - edge * f64::from(step) / 2000.0;
        let tap = |(k, &tap): (usize, &f32)| {
            f64::from(tap) * (TAU * f * ((2 * k + 1) as f64 - taps.len() as f64)).cos()
        };
        (1.0 + taps.iter().enumerate().map(tap).sum::<f64>()).abs() / 2.0
    };
    -20.0 * (0..=2000).map(gain).fold(0.0, f64::max).log10()
}

/// Scans β from 8 to 14, and holds the `written` one to within a step of the best.
fn check_beta<const TAPS: usize>(written: f64, edge: f64, least_db: f64) {
    let rejection = |beta: f64| rejection_db(&halfband::<TAPS>(beta), edge);
    let scan = (400..=700).map(|step| f64::from(step) / 50.0);
    let (best, best_db) =
        scan.map(|beta| (beta, rejection(beta))).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    println!("{TAPS} taps: β = {best} rejects {best_db:.2} dB");
    assert!((written - best).abs() < 0.021);
    assert!(rejection(written) > least_db);
}

#[test]
fn each_kaiser_beta_is_within_a_step_of_the_best_and_rejects_103_db() {
    check_beta::<TAPS_2X>(KAISER_BETAS[0], PASSBAND / 2.0, 102.9);
    // The later stages must also cover the first one's transition band.
    check_beta::<TAPS_4X>(KAISER_BETAS[1], (1.0 - PASSBAND) / 4.0, 103.0);
    check_beta::<TAPS_8X>(KAISER_BETAS[2], (1.0 - PASSBAND) / 8.0, 103.0);
}

/// The four unknowns that fit `rows` best. The fifth entry of a row is its right-hand side.
fn least_squares(rows: impl Iterator<Item = [f64; 5]>) -> [f64; 4] {
    let mut normal = [[0.0; 5]; 4];
    for row in rows {
        for (i, equation) in normal.iter_mut().enumerate() {
            *equation = std::array::from_fn(|j| equation[j] + row[i] * row[j]);
        }
    }
    for i in 0..4 {
        let pivot = normal[i].map(|entry| entry / normal[i][i]);
        normal = normal.map(|row| std::array::from_fn(|j| row[j] - row[i] * pivot[j]));
        normal[i] = pivot;
    }
    normal.map(|row| row[4])
}

/// Fits x·(1 + a·x² + b·x⁴)/(1 + c·x² + d·x⁴) by Lawson's iteration: least squares, with each
/// point's weight multiplied by its error in every round.
#[test]
fn the_tanh_fit_is_the_minimax_one() {
    let end = f64::from(Shape::Soft.flat_from());
    let points: Vec<f64> = (1..=1000).map(|k| end * f64::from(k) / 1000.0).collect();
    let quadratic = |x: f64, a: f64, b: f64| 1.0 + a * x.powi(2) + b * x.powi(4);
    let error =
        |[a, b, c, d]: [f64; 4], x: f64| x * quadratic(x, a, b) / quadratic(x, c, d) - x.tanh();
    let worst = |fit: [f64; 4]| points.iter().fold(0.0, |e, &x| error(fit, x).abs().max(e));

    let (mut fit, mut weights) = ([0.0; 4], vec![1.0_f64; points.len()]);
    for _ in 0..2000 {
        fit = least_squares(points.iter().zip(&weights).map(|(&x, weight)| {
            let (y, scale) = (x.tanh(), weight.sqrt() / quadratic(x, fit[2], fit[3]));
            [x.powi(3), x.powi(5), -y * x.powi(2), -y * x.powi(4), y - x].map(|term| term * scale)
        }));
        let worst = worst(fit);
        for (weight, &x) in weights.iter_mut().zip(&points) {
            *weight = (*weight * error(fit, x).abs() / worst).max(1e-30);
        }
    }

    // With u = scale·x, the fit is u·(u⁴ + p1·u² + p0)/(u⁴ + q1·u² + q0).
    let [a, b, c, d] = fit;
    let scale = b / d;
    let monic = |low: f64, high: f64| [low / high * scale.powi(2), scale.powi(4) / high];
    let (numerator, denominator) = (monic(a, b), monic(c, d));
    println!("tanh: scale {scale}, numerator {numerator:?}, denominator {denominator:?}");
    let derived = [&[scale][..], &numerator, &denominator].concat();
    let written = [&[Tanh::SCALE][..], &Tanh::NUMERATOR, &Tanh::DENOMINATOR].concat();
    for (derived, written) in derived.into_iter().zip(written) {
        assert!((f64::from(written) / derived - 1.0).abs() < 1e-5);
    }
    assert!(worst(fit) < 6e-5);
}

#[test]
fn the_sine_is_its_chebyshev_series() {
    // The weight of the polynomial T(order) in sin(πu/2), where u = 2x.
    let weight = |order: f64| {
        let angles = (0..64).map(|k| (f64::from(k) + 0.5) * PI / 64.0);
        let terms = angles.map(|angle| (PI / 2.0 * angle.cos()).sin() * (order * angle).cos());
        terms.sum::<f64>() / 32.0
    };
    let [t1, t3, t5, t7] = [1.0, 3.0, 5.0, 7.0].map(weight);
    let series = [
        128.0 * (64.0 * t7),
        32.0 * (16.0 * t5 - 112.0 * t7),
        8.0 * (4.0 * t3 - 20.0 * t5 + 56.0 * t7),
        2.0 * (t1 - 3.0 * t3 + 5.0 * t5 - 7.0 * t7),
    ];
    println!("sine: {series:?}");
    for (derived, written) in series.into_iter().zip(Sine::SERIES) {
        assert!((f64::from(written) - derived).abs() < 1e-6);
    }
}
